# Rule 3.3: set operators see distinct members.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: card(T) - card(T union {});
