# Rule 1.1: checks run after the commands.
set S := 1..3;
var_set T within S;
param k default 0;
check k = 1;
let k := 1;
maximize Z: sum {i in T} i;
subject to K: card(T) <= k;
