# Rule 5.1: an irrational result has 15 digits.
set S := 1..3;
var_set T within S;
maximize Z: sqrt(card(T));
subject to Pair: T within {2, 3} and card(T) = 2;
