# Rule 7.9: an empty ground set has one node.
var_set T within {};
maximize Z: card(T);
