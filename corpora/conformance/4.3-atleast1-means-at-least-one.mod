# Rule 4.3: atleast1 means at least one.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: atleast1 {i in T} (i < 3);
