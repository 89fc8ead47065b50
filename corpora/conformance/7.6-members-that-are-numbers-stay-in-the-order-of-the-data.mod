# Rule 7.6: members that are numbers stay in the order of the data.
set S := {9, 100, 10, 2, 20};
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 3;
enumerate T: build_set B, free_set F;
fathom at child node: card(B) >= 3;
bound at child node: Z + (3 - card(B)) * max {i in F} i;
