# Rule 4.4: braces around values are a literal.
set S := 1..3;
var_set T within S;
maximize Z: card {card(T), 2, 3};
subject to Pair: T within {2, 3} and card(T) = 2;
