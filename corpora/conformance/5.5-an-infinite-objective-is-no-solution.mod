# Rule 5.5: an infinite objective is no solution.
set S := 1..3;
var_set T within S;
maximize Z: min {i in T} i;
