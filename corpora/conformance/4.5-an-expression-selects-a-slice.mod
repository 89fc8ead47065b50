# Rule 4.5: an expression selects a slice.
set P := {1..2, 1..2};
var_set T within P;
maximize Z: sum {(card(T) - 1, j) in T} 10 * j - card(T);
