# Rule 7.6: the first candidate is in the order of the ground set, not of the selection.
var_set T within 1..4;
maximize Z: sum {i in T} i;
subject to One: card(T) <= 1;
enumerate T: build_set B, free_set F;
bound at parent node: max {i in F} i;
fathom at child node: card(B) = 1;
select child node: {4, 3, 2};
