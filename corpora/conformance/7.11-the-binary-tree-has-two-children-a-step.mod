# Rule 7.11: the binary tree has two children a step.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
enumerate T: build_set B, free_set F, branch_member m, binary;
