# Rule 4.1: a missing else is zero.
set S := 1..3;
var_set T within S;
maximize Z: (if card(T) = 3 then 7) + card(T);
subject to Pair: T within {2, 3} and card(T) = 2;
