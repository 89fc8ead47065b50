# Rule 1.1: a name that a directive introduces is unknown in the model.
var_set T within 1..3;
maximize Z: card(B);
enumerate T: build_set B, free_set F;
