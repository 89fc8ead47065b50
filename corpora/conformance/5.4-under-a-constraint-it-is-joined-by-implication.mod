# Rule 5.4: under a constraint it is joined by implication.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K {i in T: 1 / (i - 1) > 0}: i < 3;
