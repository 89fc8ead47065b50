# Rule 7.5: with no incumbent only an infinite bound cuts.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
subject to K: 1 not in T and card(T) = 2;
enumerate T: build_set B, free_set F;
bound at child node: if 1 in B then Infinity else 0;
