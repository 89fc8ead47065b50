# Rule 7.8: a definition stores an undefined value.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
param at child node: q := 1 / (card(B) - 1);
fathom at child node: q > 0;
