# Rule 7.3: an empty free set ends the directives.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
prune at child node: if card(B) > 0 then F;
