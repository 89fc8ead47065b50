# Rule 4.3: count with and without an operand.
set S := 1..3;
var_set T within S;
maximize Z: 10 * count {i in T} (i > 2) + count {i in T, j in T};
subject to Pair: T within {2, 3} and card(T) = 2;
