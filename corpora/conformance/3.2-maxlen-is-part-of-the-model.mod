# Rule 3.2: maxlen is part of the model.
set S := 1..3;
var_set T sequence maxlen 2 within S;
maximize Z: sum {i in T} i;
subject to K: card(T) >= 3;
