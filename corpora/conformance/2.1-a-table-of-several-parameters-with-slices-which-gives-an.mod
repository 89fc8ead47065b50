# Rule 2.1: a table of several parameters with slices, which gives an indexed set.
set K := 1..1;
set P {K} dimen 2;
set Q dimen 2;
param a {P[1]};
param b {P[1]};
var_set T within P[1];
maximize Z: sum {(i,j) in T} (a[i,j] + b[i,j]) + card(Q) - 1;
data;
param: P[1]: a b := [x,*] p 1 2 (y,*) q 3 4 [z,r] 5 6;
param: Q: := u v;
