# Rule 7.11: the second child is not tried as a solution again.
var_set T within 1..3;
maximize Z: min(2, card(T));
enumerate T: build_set B, free_set F, binary;
