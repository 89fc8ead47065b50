# Rule 3.1: a sequence has repeats.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: sum {i in T} i;
