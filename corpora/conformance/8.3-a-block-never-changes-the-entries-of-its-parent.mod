# Rule 8.3: a block never changes the entries of its parent.
var_set T within 1..4;
maximize Z: card(T);
subject to Few: card(T) <= 3;
enumerate T: build_set B, free_set F;
param at root node {k in 1..2}: depth[k] := 0;
do at child node { let depth[1] := depth[1] + 1; }
prune at child node: if depth[1] >= 3 then F;
