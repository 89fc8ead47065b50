# Rule 7.6: a parent fathom closes the node.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at parent node: card(F) <= 2;
