# Rule 7.5: free leaves out what is not in the ground set.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
free at child node: 3..5;
