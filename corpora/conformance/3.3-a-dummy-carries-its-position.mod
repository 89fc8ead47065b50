# Rule 3.3: a dummy carries its position.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: sum {p in T} ord(p) * p;
