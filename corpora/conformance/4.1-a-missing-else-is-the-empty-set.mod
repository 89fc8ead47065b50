# Rule 4.1: a missing else is the empty set.
set S := 1..3;
var_set T within S;
maximize Z: card(if card(T) = 3 then S) + card(T);
subject to Pair: T within {2, 3} and card(T) = 2;
