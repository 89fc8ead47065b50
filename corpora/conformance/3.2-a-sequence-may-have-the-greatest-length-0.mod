# Rule 3.2: a sequence may have the greatest length 0.
var_set T sequence maxlen 0 within 1..2;
var_set U sequence maxlen 1 within 1..2;
maximize Z: card(T) + card(U);
