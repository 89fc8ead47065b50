# Rule 7.4: a root definition displaces the child one.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
param at root node: k := 0;
param at child node: k := 1;
fathom at child node: k = 1;
