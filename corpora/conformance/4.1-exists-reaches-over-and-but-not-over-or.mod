# Rule 4.1: exists reaches over and but not over or.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: exists {i in T} i = 1 and card(T) = 1 or card(T) = 0;
