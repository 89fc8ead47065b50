# Rule 4.3: atleast.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: atleast 2 {i in S} (i in T);
