# Rule 5.1: a rational root is exact.
set S := 1..3;
var_set T within S;
maximize Z: sqrt(card(T) * card(T) / 9) * 3;
subject to Pair: T within {2, 3} and card(T) = 2;
