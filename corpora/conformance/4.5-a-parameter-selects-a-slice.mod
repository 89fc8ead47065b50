# Rule 4.5: a parameter selects a slice.
set P := {1..2, 1..2};
var_set T within P;
param i := 2;
maximize Z: sum {(i, j) in T} j;
