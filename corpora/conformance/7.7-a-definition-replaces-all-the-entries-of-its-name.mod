# Rule 7.7: a definition replaces all the entries of its name.
var_set T within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
param at child node {i in F}: is_free[i] := 1;
fathom at child node: exists {i in B} is_free[i] = 1;
