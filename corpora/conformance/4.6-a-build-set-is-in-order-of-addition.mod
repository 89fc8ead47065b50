# Rule 4.6: a build set is in order of addition.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node: first(B) = 3;
select child node: arg max {i in F} i;
