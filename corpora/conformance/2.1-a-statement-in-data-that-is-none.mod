# Rule 2.1: a statement in data that is none.
set S;
var_set T within S;
maximize Z: card(T);
data;
set S := 1 2 3;
sets S := 4;
