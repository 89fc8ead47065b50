# Rule 8.2: at most one is positive.
var x {i in 1..3} >= 0, <= i;
maximize Z: sum {i in 1..3} x[i];
subject to K: card {i in 1..3: x[i] > 0} <= 1;
