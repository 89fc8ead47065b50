# Rule 4.1: a sum may be a right operand.
set S := 1..3;
var_set T within S;
maximize Z: 2 * sum {i in T} i - 1;
subject to Pair: T within {2, 3} and card(T) = 2;
