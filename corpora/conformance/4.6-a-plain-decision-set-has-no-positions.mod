# Rule 4.6: a plain decision set has no positions.
var_set T within 1..3;
maximize Z: first(T);
