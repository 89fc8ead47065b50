# Rule 1.2: a declaration may carry an alias.
set S := 1..3;
var_set T within S;
param w {i in S} 'weight' := i;
maximize Z 'total': sum {i in T} w[i];
