# Rule 4.1: else does not reach over a comparison.
var_set T within 1..3;
maximize Z: card(T);
subject to Few: if 1 in T then 2 * card(T) else card(T) <= 2;
