# Rule 4.1: a number that is joined to a string has its decimal spelling.
var_set T within {1/4 & '', 1/3 & '', Infinity & ''};
maximize Z: card(T) - 2;
subject to Spelt: T within {'0.25', '0.333333333333333', 'Infinity'};
