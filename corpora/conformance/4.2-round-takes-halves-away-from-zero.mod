# Rule 4.2: round takes halves away from zero.
set S := 1..3;
var_set T within S;
maximize Z: 10 * round(card(T) + 0.5) + round(-card(T) - 0.5);
subject to Pair: T within {2, 3} and card(T) = 2;
