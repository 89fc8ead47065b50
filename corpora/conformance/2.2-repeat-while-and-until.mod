# Rule 2.2: repeat while and until.
set S := 1..3;
var_set T within S;
param k default 1;
repeat while k < 10 { let k := 2 * k; }
repeat { let k := k + 1; } until k > 0;
maximize Z: k + card(T);
