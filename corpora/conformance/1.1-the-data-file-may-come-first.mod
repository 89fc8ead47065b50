# Rule 1.1: the data file may come first.
set S;
param w {S};
var_set T within S;
maximize Z: sum {i in T} w[i];
