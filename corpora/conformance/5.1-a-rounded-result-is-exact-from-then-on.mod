# Rule 5.1: a rounded result is exact from then on.
set S := 1..3;
var_set T within S;
maximize Z: if sqrt(card(T)) * sqrt(card(T)) > 2 then 1;
subject to Pair: T within {2, 3} and card(T) = 2;
