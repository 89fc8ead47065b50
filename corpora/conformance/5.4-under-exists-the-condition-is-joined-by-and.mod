# Rule 5.4: under exists the condition is joined by and.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: not exists {i in T: 1 / (i - 1) > 0} i > 1;
