# Rule 7.1: the root is tried as a solution.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
enumerate T: build_set B := S, free_set F;
bound at child node: 6;
