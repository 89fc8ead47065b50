# Rule 5.2: floor leaves Infinity alone.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: floor(min {i in T} i) = Infinity;
