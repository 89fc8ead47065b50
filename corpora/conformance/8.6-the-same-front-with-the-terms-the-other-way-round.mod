# Rule 8.6: the same front, with the terms the other way round.
param w {i in 1..9} := i * 5 mod 4 + 1;
param v {i in 1..9} := i * 4 mod 7 + 1;
var_set T within 1..9;
maximize Z: sum {i in T} v[i];
subject to Load: sum {i in T} w[i] <= 11;
enumerate T: build_set B, free_set F;
fathom at child node: Load.slack < 0;
dominate at child node: same F, larger Z, larger Load.slack;
select parent node: largest card(F);
