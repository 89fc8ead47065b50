# Rule 5.3: a function outside its domain.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: sqrt(1 - card(T)) >= 0;
