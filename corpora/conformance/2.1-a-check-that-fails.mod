# Rule 2.1: a check that fails.
param w {i in 1..3} := i;
check {i in 1..3}: w[i] < 3;
var_set T within 1..3;
