# Rule 7.5: free gives nothing at the greatest length.
set S := 1..3;
var_set T sequence maxlen 2 within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
free at child node: {1};
