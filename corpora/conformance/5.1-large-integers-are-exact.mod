# Rule 5.1: large integers are exact.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} (10^20 + i);
subject to K: sum {i in T} (10^20 + i) <= 2 * 10^20 + 4;
