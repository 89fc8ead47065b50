# Rule 4.3: alldiff.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: alldiff {i in T} i mod 2;
