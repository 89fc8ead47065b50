# Rule 2.1: data that breaks a comparison.
param n > 0;
var_set T within 1..n;
data;
param n := 0;
