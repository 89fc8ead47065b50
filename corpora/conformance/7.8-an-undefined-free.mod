# Rule 7.8: an undefined free.
var_set T within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
free at child node: {i in F: 1 / (card(B) - 1) <> 0};
