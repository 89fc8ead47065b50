# Rule 3.3: braces count positions.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: card {p in T: p = 2};
