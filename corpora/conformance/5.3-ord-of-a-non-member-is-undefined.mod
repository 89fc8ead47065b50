# Rule 5.3: ord of a non-member is undefined.
set S := 1..3;
var_set T ordered within S;
maximize Z: sum {i in T} i;
subject to K: ord(1, T) >= 1;
