# Rule 8.5: a running value has no entry outside its indexing.
var_set T within 1..3;
var R {i in T, j in 1..2: i <> 3} = if j = 1 then i else R[i, j - 1] + 1;
maximize Z: card(T);
subject to Small {i in T}: R[i, 2] <= 9;
