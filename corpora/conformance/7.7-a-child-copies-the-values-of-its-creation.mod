# Rule 7.7: a child copies the values of its creation.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
param at root node: a := 0;
param at root node: b := 0;
param at child node: a := b;
param at child node: b := card(F);
fathom at child node: a = 2;
