# Rule 7.3: a node is a solution before it is cut.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 1;
enumerate T: build_set B, free_set F;
fathom at child node: card(B) >= 1;
