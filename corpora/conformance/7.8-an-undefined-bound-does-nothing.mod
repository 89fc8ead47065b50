# Rule 7.8: an undefined bound does nothing.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
bound at child node: 1 / (card(B) - card(B));
