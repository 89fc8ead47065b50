# Rule 4.1: symdiff and cross.
set S := 1..3;
var_set T within S;
maximize Z: card((T symdiff {1, 2}) cross T);
subject to Pair: T within {2, 3} and card(T) = 2;
