# Rule 3.2: the least length applies.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 1;
