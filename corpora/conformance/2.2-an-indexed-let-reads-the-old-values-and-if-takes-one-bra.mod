# Rule 2.2: an indexed let reads the old values, and if takes one branch.
param a {1..3} default 1;
param b default 0;
param c default 0;
let {i in 2..3} a[i] := a[i - 1] + 1;
for {i in 1..5} { if i = 2 then continue; if i = 4 then break; else let b := b + i; };
repeat until c >= 3 { let c := c + 2; };
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..3;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (a[3] = 2);
subject to K2: 2 in T ==> (b = 4);
subject to K3: 3 in T ==> (c = 4);
