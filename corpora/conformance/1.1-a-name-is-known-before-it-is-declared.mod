# Rule 1.1: a name is known before it is declared.
maximize Z: sum {i in T} w[i];
var_set T within S;
param w {i in S} := i * i;
set S := 1..3;
