# Rule 4.3: atmost1.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: atmost1 {i in S} (i not in T);
