# Rule 4.1: a sum adds a trailing term once.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i * 2 + 1;
subject to Pair: T within {2, 3} and card(T) = 2;
