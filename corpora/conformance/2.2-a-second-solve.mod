# Rule 2.2: a second solve.
var_set T within 1..3;
solve;
solve;
