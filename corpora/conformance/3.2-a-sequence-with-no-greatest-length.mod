# Rule 3.2: a sequence with no greatest length.
var_set T sequence within 1..2;
subject to K: card(T) >= 1 and card(T) <> 3;
