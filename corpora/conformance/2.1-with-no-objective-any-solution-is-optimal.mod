# Rule 2.1: with no objective any solution is optimal.
set S := 1..3;
var_set T within S;
subject to K: card(T) = 2;
