# Rule 7.3: the first cut ends the directives.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node: card(B) >= 1;
free at child node: S;
