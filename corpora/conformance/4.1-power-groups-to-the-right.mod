# Rule 4.1: power groups to the right.
set S := 1..3;
var_set T within S;
maximize Z: card(T) ^ 3 ^ 2;
subject to Pair: T within {2, 3} and card(T) = 2;
