# Rule 4.7: the slack of a chain is its least.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
subject to K: 1 <= card(T) <= 2;
enumerate T: build_set B, free_set F;
fathom at child node: K.slack >= 0;
