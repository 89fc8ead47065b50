# Rule 2.1: data that is not whole.
param n integer;
var_set T within 1..n;
data;
param n := 2.5;
