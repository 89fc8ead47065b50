# Rule 6: the drop set.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
enumerate T: build_set B := {1}, free_set F, drop_set D;
prune at child node: D;
