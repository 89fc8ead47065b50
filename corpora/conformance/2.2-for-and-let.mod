# Rule 2.2: for and let.
set S := 1..3;
var_set T within S;
param f {0..3};
let f[0] := 1;
for {i in S} let f[i] := i * f[i - 1];
maximize Z: sum {i in T} f[i];
