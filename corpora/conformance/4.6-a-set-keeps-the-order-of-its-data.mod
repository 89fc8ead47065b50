# Rule 4.6: a set keeps the order of its data.
set S := 1..3;
var_set T within S;
set D;
maximize Z: first(D) * card(T);
data;
set D := 7 2 9;
