# Rule 8.3: an infeasible subproblem is infinitely bad.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 1;
enumerate T: build_set B, free_set F;
subproblem R { var x {F} >= 0, <= 1; maximize V: sum {i in F} i * x[i]; subject to Room: sum {i in F} x[i] <= K.slack; }
fathom at child node: R.objective = -Infinity;
