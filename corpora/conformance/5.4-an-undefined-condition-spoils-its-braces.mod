# Rule 5.4: an undefined condition spoils its braces.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card {i in T: 1 / (i - 1) > 0} >= 0;
