# Rule 5.3: a position that does not exist.
set S := 1..3;
var_set T ordered within S;
maximize Z: sum {i in T} i;
subject to K {i in T}: next(i) > 0;
