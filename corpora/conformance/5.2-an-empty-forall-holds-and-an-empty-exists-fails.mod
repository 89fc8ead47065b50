# Rule 5.2: an empty forall holds and an empty exists fails.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: (forall {i in T} i > 5) and not exists {i in T} i > 0;
