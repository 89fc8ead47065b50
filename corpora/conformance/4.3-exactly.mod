# Rule 4.3: exactly.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: exactly 1 {i in T} (i mod 2 = 1);
