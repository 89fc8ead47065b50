# Rule 5.2: a number over Infinity is zero.
set S := 1..3;
var_set T within S;
minimize Z: 6 / min {i in T} i;
