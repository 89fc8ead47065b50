# Rule 7.7: a carried definition is computed once.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
param at root node: n := 3;
param at child node: n := 0 * n + card(F);
fathom at parent node: n <= 1;
