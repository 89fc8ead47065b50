# Rule 4.4: braces around sets are a product.
set S := 1..3;
var_set T within S;
maximize Z: card {T, S};
subject to Pair: T within {2, 3} and card(T) = 2;
