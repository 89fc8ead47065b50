# Rule 5.2: an empty max is minus Infinity.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: max {i in T} i < -100;
