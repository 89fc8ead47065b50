# Rule 3.1: prev wraps around a circle.
set S := 1..3;
var_set T circular within S;
maximize Z: sum {i in T} i;
subject to K: prev(first(T)) = 3;
