# Rule 8.2: a variable beside a decision set.
set S := 1..3;
var_set T within S;
var x integer >= 0, <= 9;
maximize Z: x - card(T);
subject to K: x <= sum {i in T} i;
