# Rule 3.1: a plain set has every subset.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
