# Rule 6: after a drop the branch member is not the last.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
enumerate T: build_set B := S, free_set F, branch_member m;
fathom at child node: m = 1;
