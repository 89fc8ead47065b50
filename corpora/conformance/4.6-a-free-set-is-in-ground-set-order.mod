# Rule 4.6: a free set is in ground-set order.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
free at root node: {3, 1, 2};
prune at root node: {first(F)};
fathom at child node: 2 in B;
