# Rule 4.5: a lone name is always a new dummy.
set S := 1..3;
var_set T within S;
param i := 2;
maximize Z: sum {i in T} i;
