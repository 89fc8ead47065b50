# Rule 5.1: decimals are exact.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: sum {i in T} i / 10 <= 0.3;
