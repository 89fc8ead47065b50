# Rule 7.6: a parent bound is compared at each step.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
bound at parent node: 6;
