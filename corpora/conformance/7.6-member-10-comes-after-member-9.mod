# Rule 7.6: member 10 comes after member 9.
var_set T within 1..12;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 3;
enumerate T: build_set B, free_set F;
fathom at child node: card(B) >= 3;
bound at child node: Z + (3 - card(B)) * max {i in F} i;
