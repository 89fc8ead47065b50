# Rule 8.6: the second dominate keeps records of its own.
param w {i in 1..7} := i * 3 mod 4 + 1;
var_set T within 1..7;
maximize Z: sum {i in T} i;
subject to Load: sum {i in T} w[i] <= 8;
enumerate T: build_set B, free_set F;
dominate at child node: same B, same F;
dominate at child node: same F, larger Z, larger Load.slack;
select parent node: largest card(F);
