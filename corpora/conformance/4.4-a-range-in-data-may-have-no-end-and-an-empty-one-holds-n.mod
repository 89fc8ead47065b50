# Rule 4.4: a range in data may have no end, and an empty one holds nothing.
param n in 1..Infinity := 3;
var_set T within 1..n;
maximize Z: card(T);
subject to Empty: card(T) not in 5..4 and card(T) not in Infinity..0 and 1e30 in 0..Infinity;
