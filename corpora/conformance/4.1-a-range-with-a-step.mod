# Rule 4.1: a range with a step.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in 10 .. card(T) by -4} i;
subject to Pair: T within {2, 3} and card(T) = 2;
