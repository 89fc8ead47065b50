# Rule 1.2: a built-in name may be redeclared.
set S := 1..3;
var_set T within S;
param time {i in S} := i;
param length := 2;
param last := 1;
maximize Z: sum {i in T} time[i] * length + last;
