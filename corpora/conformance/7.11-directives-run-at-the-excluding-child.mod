# Rule 7.11: directives run at the excluding child.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F, branch_member m, binary;
fathom at child node: m = 2;
