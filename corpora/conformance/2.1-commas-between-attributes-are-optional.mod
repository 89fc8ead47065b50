# Rule 2.1: commas between attributes are optional.
set S := 1..3;
var_set T within S;
param k integer >= 1 <= 2 default 2;
param m, integer, > 0, := 1;
maximize Z: sum {i in T} i;
subject to K: m <= card(T) <= k;
