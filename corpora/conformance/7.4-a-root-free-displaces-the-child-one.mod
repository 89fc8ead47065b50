# Rule 7.4: a root free displaces the child one.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
free at root node: {1};
free at child node: {2, 3};
