# Rule 5.3: first of an empty set is undefined.
set S := 1..3;
var_set T ordered within S;
maximize Z: sum {i in T} i;
subject to K: first(T) >= 1;
