# Rule 1.1: commands run after all the data.
set S := 1..3;
var_set T within S;
param k;
param m;
let m := k + 1;
maximize Z: sum {i in T} i;
subject to K: card(T) <= m;
data;
param k := 1;
