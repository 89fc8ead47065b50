# Rule 4.5, 7.5: free takes the whole tuples of a slice.
set P := {1..2, 1..2};
var_set T within P;
minimize Z: card(T);
enumerate T: build_set B, free_set F;
free at child node: {(card(B) + 1, j) in P};
