# Rule 4.1: arg max gives every member that ties.
set S := 1..3;
var_set T within S;
maximize Z: card(arg max {i in T} i div 2);
subject to Pair: T within {2, 3} and card(T) = 2;
