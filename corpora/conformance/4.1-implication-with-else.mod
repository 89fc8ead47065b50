# Rule 4.1: implication with else.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: 1 in T ==> 2 in T else 3 in T;
