# Rule 2.1: a scalar with two values.
param n;
var_set T within 1..n;
data;
param n := 2 3;
