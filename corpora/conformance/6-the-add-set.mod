# Rule 6: the add set.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B := {1}, free_set F, add_set A;
prune at child node: A;
