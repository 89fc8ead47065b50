# Rule 2.1: two objectives.
var_set T within 1..3;
maximize Z: card(T);
minimize Y: card(T);
