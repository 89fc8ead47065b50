# Rule 2.1: three ways to write subject to.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
s.t. A: 1 not in T;
subj to B: 3 not in T;
subject to C: card(T) >= 0;
