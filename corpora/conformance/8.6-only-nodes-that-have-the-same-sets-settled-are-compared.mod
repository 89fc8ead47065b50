# Rules 8.6, 8.1: only nodes that have the same sets settled are compared.
var_set T {1..2} ordered within 1..3;
maximize Z: card(T[1]) + card(T[2]);
subject to K: card(T[1]) <= 2;
enumerate T {k in 1..2}: build_set B, free_set F;
dominate at child node: same card(B[1]) + card(B[2]), same card(B[1]) > 2;
