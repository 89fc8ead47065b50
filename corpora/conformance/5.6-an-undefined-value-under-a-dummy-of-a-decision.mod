# Rule 5.6: an undefined value under a dummy of a decision.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} 6 / (i - 1);
