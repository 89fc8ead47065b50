# Rule 4.1: inter binds tighter than union.
set S := 1..3;
var_set T within S;
maximize Z: card({1} union T inter {3});
subject to Pair: T within {2, 3} and card(T) = 2;
