# Rule 7.6: a parent prune may empty the free set.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
prune at parent node: {i in F: card(B) = 1};
