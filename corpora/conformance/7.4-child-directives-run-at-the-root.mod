# Rule 7.4: child directives run at the root.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node: card(B) = 0;
