# Rule 7.6: with no objective the first solution ends it.
set S := 1..3;
var_set T within S;
subject to K: card(T) = 2;
enumerate T: build_set B, free_set F;
bound at child node: -Infinity;
