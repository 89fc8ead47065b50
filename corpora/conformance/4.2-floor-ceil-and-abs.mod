# Rule 4.2: floor ceil and abs.
set S := 1..3;
var_set T within S;
maximize Z: floor(-card(T) / 3) + 10 * ceil(card(T) / 3) + 100 * abs(1 - card(T));
subject to Pair: T within {2, 3} and card(T) = 2;
