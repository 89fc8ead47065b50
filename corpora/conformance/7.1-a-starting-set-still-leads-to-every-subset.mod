# Rule 7.1: a starting set still leads to every subset.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B := {2, 3}, free_set F;
