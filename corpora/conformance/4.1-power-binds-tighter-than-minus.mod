# Rule 4.1: power binds tighter than minus.
set S := 1..3;
var_set T within S;
maximize Z: -card(T) ^ 2 + card(T) ** -1 * 4;
subject to Pair: T within {2, 3} and card(T) = 2;
