# Rule 4.1: and binds tighter than or.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: 1 in T or 2 in T and 3 in T;
