# Rule 4.1: iterated union and inter.
set S := 1..3;
var_set T within S;
maximize Z: 10 * card(union {i in T} 1..i) + card(inter {i in T} 1..i);
subject to Pair: T within {2, 3} and card(T) = 2;
