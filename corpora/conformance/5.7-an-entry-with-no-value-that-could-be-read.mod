# Rule 5.7: an entry with no value that could be read.
param w {1..3};
var_set T within 1..3;
maximize Z: sum {i in T} w[i];
subject to K: 3 not in T;
data;
param w := 1 5  2 6;
