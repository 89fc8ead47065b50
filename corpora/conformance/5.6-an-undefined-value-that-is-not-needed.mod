# Rule 5.6: an undefined value that is not needed.
set S := 1..3;
var_set T within S;
param k := 0;
maximize Z: card(T) * if k = 0 then 2 else 1 / k;
subject to K: k = 0 or 1 / k > 0;
