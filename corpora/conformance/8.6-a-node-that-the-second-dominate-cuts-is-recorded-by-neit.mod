# Rule 8.6: a node that the second dominate cuts is recorded by neither.
param w {i in 1..6} := i * 7 mod 5 + 1;
param v {i in 1..6} := i * 5 mod 7 + 1;
var_set T within 1..6;
maximize Z: sum {i in T} v[i];
subject to Load: sum {i in T} w[i] <= 10;
enumerate T: build_set B, free_set F;
dominate at child node: same F, larger Z, larger Load.slack, smaller card(B);
dominate at child node: same F, larger Z, larger Load.slack;
select parent node: smallest card(B);
