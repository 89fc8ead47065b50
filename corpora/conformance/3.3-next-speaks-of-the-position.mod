# Rule 3.3: next speaks of the position.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: sum {i in T} i;
subject to K {p in T: ord(p) < card(T)}: next(p) > p;
