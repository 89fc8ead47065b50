# Rule 4.1: not within.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: T not within {1, 2};
