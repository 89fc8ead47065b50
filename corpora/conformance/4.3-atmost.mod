# Rule 4.3: atmost.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: atmost 1 {i in T} (i > 1);
