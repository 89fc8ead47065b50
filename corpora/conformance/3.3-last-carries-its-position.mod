# Rule 3.3: last carries its position.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: ord(last(T));
subject to K {p in T}: p = 1;
