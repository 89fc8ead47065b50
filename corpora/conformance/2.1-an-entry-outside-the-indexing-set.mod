# Rule 2.1: an entry outside the indexing set.
param w {1..2} default 0;
var_set T within 1..2;
maximize Z: sum {i in T} w[i];
data;
param w := 1 5  3 6;
