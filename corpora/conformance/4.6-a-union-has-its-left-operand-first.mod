# Rule 4.6: a union has its left operand first.
set S := 1..3;
var_set T within S;
set D := {5, 1} union {9, 1};
maximize Z: member(card(T), D) - member(2, D);
