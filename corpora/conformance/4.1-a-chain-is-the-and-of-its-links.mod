# Rule 4.1: a chain is the and of its links.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: 1 < sum {i in T} i <= 4;
