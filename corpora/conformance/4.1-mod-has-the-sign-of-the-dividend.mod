# Rule 4.1: mod has the sign of the dividend.
set S := 1..3;
var_set T within S;
maximize Z: 10 * (-7 mod card(T)) + 7 mod -card(T);
subject to Pair: T within {2, 3} and card(T) = 2;
