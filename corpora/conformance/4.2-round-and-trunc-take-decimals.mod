# Rule 4.2: round and trunc take decimals.
set S := 1..3;
var_set T within S;
maximize Z: round(card(T) / 3, 2) + trunc(card(T) / 3, 1);
subject to Pair: T within {2, 3} and card(T) = 2;
