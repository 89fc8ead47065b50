# Rule 7.5: prune removes members.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
prune at child node: {i in F: i - 1 in B};
