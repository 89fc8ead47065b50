# Rule 7.2: an ordered child does not inherit a prune.
set S := 1..3;
var_set T ordered within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
prune at root node: {2, 3};
