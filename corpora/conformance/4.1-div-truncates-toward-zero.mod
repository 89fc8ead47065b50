# Rule 4.1: div truncates toward zero.
set S := 1..3;
var_set T within S;
maximize Z: -7 div card(T);
subject to Pair: T within {2, 3} and card(T) = 2;
