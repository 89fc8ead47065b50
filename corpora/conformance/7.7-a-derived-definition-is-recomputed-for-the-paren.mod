# Rule 7.7: a derived definition is recomputed for the parent.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
param at child node: n := card(F);
fathom at parent node: n <= 2;
