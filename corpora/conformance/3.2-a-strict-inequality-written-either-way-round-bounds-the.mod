# Rule 3.2: a strict inequality, written either way round, bounds the length.
var_set T sequence within 1..2;
var_set U sequence within 1..2;
maximize Z: card(T) + card(U);
subject to K: card(T) < 3 and 2.5 >= card(U);
