# Rule 7.9: a plain search visits every value.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
