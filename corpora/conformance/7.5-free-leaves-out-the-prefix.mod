# Rule 7.5: free leaves out the prefix.
set S := 1..3;
var_set T ordered within S;
minimize Z: sum {i in T} i;
subject to K: first(T) = 1;
enumerate T: build_set B := {1}, free_set F;
free at child node: {1, 2};
