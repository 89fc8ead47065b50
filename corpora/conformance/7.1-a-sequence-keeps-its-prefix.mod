# Rule 7.1: a sequence keeps its prefix.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: sum {i in T} i;
subject to K: first(T) = 1;
enumerate T: build_set B := {1}, free_set F;
