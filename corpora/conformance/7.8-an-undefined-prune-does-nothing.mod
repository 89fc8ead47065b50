# Rule 7.8: an undefined prune does nothing.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
prune at child node: {first(B) + 1};
