# Rule 4.2: min and max of several.
set S := 1..3;
var_set T within S;
maximize Z: min(card(T), 5, 1) + max(card(T), -1);
subject to Pair: T within {2, 3} and card(T) = 2;
