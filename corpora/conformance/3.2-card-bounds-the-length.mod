# Rule 3.2: card bounds the length.
var_set T sequence within 1..2;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 3;
