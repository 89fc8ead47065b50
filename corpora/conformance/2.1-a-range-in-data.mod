# Rule 2.1: a range in data.
set S;
var_set T within S;
maximize Z: card(T);
data;
set S := 1..3;
