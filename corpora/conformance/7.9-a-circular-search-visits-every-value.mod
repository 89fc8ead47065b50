# Rule 7.9: a circular search visits every value.
set S := 1..3;
var_set T circular within S;
maximize Z: sum {i in T} i;
