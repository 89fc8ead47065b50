# Rule 4.1: equivalence and reverse implication.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: (1 in T <==> 2 not in T) and (3 in T <== 1 in T);
