# Rule 6: indexed quantities.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
param at child node {k in S}: n[k] := card {i in B: i <= k};
set at child node: U {k in S} := {i in F: i > k};
fathom at child node: n[2] = 2 and card(U[2]) = 1;
