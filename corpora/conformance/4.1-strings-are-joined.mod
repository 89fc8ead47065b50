# Rule 4.1: strings are joined.
set S := 1..3;
var_set T within S;
maximize Z: if "a" & card(T) = "a2" then 1;
subject to Pair: T within {2, 3} and card(T) = 2;
