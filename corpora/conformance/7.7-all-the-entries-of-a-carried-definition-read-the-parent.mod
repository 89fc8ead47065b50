# Rule 7.7: all the entries of a carried definition read the parent's values.
var_set T within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
param at root node {k in 1..2}: q[k] := k;
param at child node {k in 1..2}: q[k] := q[3 - k];
fathom at child node: q[1] = q[2];
