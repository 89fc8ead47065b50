# Rule 5.3: zero times Infinity is undefined.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card(T) * min {i in T} i >= 0;
