# Rule 5.1: numbers that differ in the twelfth decimal are not equal.
var_set T within 1..2;
maximize Z: card(T);
subject to Apart: card(T) = 1 or 0.5 + card(T) / 1e12 = 0.5 + 1e-12;
