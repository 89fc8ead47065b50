# Rule 5.7: a missing entry outside the ground set.
set S := 1..3;
var_set T within S;
param w {1..4};
maximize Z: sum {i in T} w[i];
data;
param w := 1 1  2 1  3 1;
