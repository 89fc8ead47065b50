# Rule 7.9: a sequence search visits every value.
set S := 1..3;
var_set T sequence maxlen 2 within S;
maximize Z: sum {i in T} i;
