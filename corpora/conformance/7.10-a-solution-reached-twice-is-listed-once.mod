# Rule 7.10: a solution reached twice is listed once.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
free at child node: S;
