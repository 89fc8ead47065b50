# Rule 4.1: less stops at zero.
set S := 1..3;
var_set T within S;
maximize Z: (card(T) less 5) + (5 less card(T));
subject to Pair: T within {2, 3} and card(T) = 2;
