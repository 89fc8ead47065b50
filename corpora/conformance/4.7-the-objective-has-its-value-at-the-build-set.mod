# Rule 4.7: the objective has its value at the build set.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node: Z >= 2;
