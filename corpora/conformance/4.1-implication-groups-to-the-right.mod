# Rule 4.1: implication groups to the right.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: 1 in T ==> 2 in T ==> 3 in T;
