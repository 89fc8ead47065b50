# Rule 5.2: the sign of an infinite product, and infinite powers.
var_set T within 1..2;
maximize Z: card(T);
subject to Signs: 0.5 ^ Infinity = 0 and 2 ^ -Infinity = 0 and Infinity ^ -1 = 0 and atan(Infinity) > 1.57;
subject to Fraction: abs(log(1/3) + 1.09861228866811) < 1e-14;
