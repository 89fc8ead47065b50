# Rule 4.4: braces hold the tuples of their dummies.
set S := 1..3;
var_set T within S;
maximize Z: sum {(a, b) in {i in T, j in S: j < i}} (10 * a + b);
subject to Pair: T within {2, 3} and card(T) = 2;
