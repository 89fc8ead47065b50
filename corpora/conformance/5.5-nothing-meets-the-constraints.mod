# Rule 5.5: nothing meets the constraints.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: sum {i in T} 2 * i = 5;
