# Rule 4.5: a dummy in scope selects a slice.
set P := {1..2, 1..2};
var_set T within P;
maximize Z: sum {(i, j) in T} j;
subject to K {i in 1..2}: card {(i, j) in T} <= 1;
