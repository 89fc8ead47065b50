# Rule 5.6: a value that is needed, and undefined whatever is decided.
param w {1..3} default 1;
var_set T within 1..3;
maximize Z: card(T) + w[4];
