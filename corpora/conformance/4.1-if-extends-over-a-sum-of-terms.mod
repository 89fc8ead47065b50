# Rule 4.1: if extends over a sum of terms.
set S := 1..3;
var_set T within S;
maximize Z: 2 * if card(T) = 1 then 1 else 2 + 3;
subject to Pair: T within {2, 3} and card(T) = 2;
