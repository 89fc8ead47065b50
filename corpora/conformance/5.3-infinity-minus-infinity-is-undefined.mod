# Rule 5.3: Infinity minus Infinity is undefined.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: (min {i in T} i) - (min {i in T} i) <= 1;
