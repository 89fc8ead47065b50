# Rule 7.11: the second child skips carried definitions.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F, branch_member m, binary;
param at root node: d := 0;
param at child node: d := d + 1;
fathom at child node: d >= 1;
