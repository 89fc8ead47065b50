# Rule 8.5: nor outside one of its sets.
var_set T within 1..3;
var R {i in T, j in 1..2} = if j = 1 then i else R[i, j - 1] + 1;
minimize Z: card(T);
subject to Small: R[2, 2] <= 9;
