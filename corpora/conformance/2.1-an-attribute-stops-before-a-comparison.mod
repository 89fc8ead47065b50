# Rule 2.1: an attribute stops before a comparison.
set S := 1..3;
var_set T within S;
param k default 1 + 1 >= 0;
maximize Z: sum {i in T} i;
subject to K: card(T) = k;
