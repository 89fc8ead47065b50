# Rule 7.3: a later free reopens an empty node.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
prune at child node: F;
free at child node: {i in S: i > max {j in B} j};
