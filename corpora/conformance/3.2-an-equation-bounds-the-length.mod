# Rule 3.2: an equation bounds the length.
var_set T sequence within 1..2;
maximize Z: sum {i in T} i;
subject to K: 1 in T and card(T) = 2;
