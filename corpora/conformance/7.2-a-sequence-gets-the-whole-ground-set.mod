# Rule 7.2: a sequence gets the whole ground set.
set S := 1..3;
var_set T sequence maxlen 2 within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
fathom at child node: last(B) = 1;
