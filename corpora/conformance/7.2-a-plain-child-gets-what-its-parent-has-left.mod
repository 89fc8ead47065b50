# Rule 7.2: a plain child gets what its parent has left.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node: card(F) <= 1;
