# Rule 8.1: what was branched on in one set is not barred from the next.
var_set T {k in 1..3} within 1..2;
maximize Z: sum {k in 1..3} card(T[k]);
enumerate T {k in 1..3}: build_set B, free_set F;
free at child node: 1..2;
bound at child node: 6;
