# Rule 7.7: a child's entries never reach its parent or its siblings.
var_set T within 1..4;
maximize Z: card(T);
subject to Few: card(T) <= 3;
enumerate T: build_set B, free_set F;
param at root node {k in 1..2}: depth[k] := 0;
param at child node {k in 1..2}: depth[k] := depth[k] + k;
prune at parent node: if depth[1] >= 3 then F;
