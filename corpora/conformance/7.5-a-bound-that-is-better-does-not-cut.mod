# Rule 7.5: a bound that is better does not cut.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
bound at child node: 6.001;
