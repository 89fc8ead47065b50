# Rule 6: an indexed fathom cuts if any member does.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node {i in B}: i = 1;
