# Rule 4.7: the slack of an inequality.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: sum {i in T} i <= 3;
enumerate T: build_set B, free_set F;
fathom at child node: K.slack <= 0;
