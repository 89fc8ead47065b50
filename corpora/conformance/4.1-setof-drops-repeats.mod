# Rule 4.1: setof drops repeats.
set S := 1..3;
var_set T within S;
maximize Z: card(setof {i in T} i div 2);
subject to Pair: T within {2, 3} and card(T) = 2;
