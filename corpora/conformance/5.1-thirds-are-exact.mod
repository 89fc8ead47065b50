# Rule 5.1: thirds are exact.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: sum {i in T} 1 / 3 = 1;
