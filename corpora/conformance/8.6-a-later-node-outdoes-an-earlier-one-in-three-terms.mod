# Rule 8.6: a later node outdoes an earlier one in three terms.
param w {i in 1..7} := 5 - i div 2;
param u {i in 1..7} := 4 - i mod 3;
param v {i in 1..7} := i * 3 mod 7 + i;
var_set T within 1..7;
maximize Z: sum {i in T} v[i];
subject to Load: sum {i in T} w[i] <= 9;
subject to Bulk: sum {i in T} u[i] <= 9;
enumerate T: build_set B, free_set F;
fathom at child node: Load.slack < 0 or Bulk.slack < 0;
dominate at child node: same F, larger Z, larger Load.slack, larger Bulk.slack;
select parent node: largest card(F);
