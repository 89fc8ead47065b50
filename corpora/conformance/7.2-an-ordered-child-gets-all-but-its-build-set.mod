# Rule 7.2: an ordered child gets all but its build set.
set S := 1..3;
var_set T ordered within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node: card(F) = 1;
