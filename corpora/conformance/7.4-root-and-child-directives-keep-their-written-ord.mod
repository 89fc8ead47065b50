# Rule 7.4: root and child directives keep their written order.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
prune at child node: {1};
free at root node: S;
