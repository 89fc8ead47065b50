# Rule 7.8: an undefined fathom does nothing.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node: 1 / (card(B) - 1) > 0;
