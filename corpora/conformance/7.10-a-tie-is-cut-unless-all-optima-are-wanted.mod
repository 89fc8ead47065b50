# Rule 7.10: a tie is cut unless all optima are wanted.
set S := 1..3;
var_set T within S;
maximize Z: card(T);
subject to K: card(T) <= 2;
enumerate T: build_set B, free_set F;
bound at child node: 2;
