# Rule 2.1: data in slices.
set R dimen 3;
param a {R};
param b {1..2, 1..2, 1..2};
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..3;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (card(R) = 4 and member(2, R) = (1, 3, 4) and member(3, R) = (5, 2, 6) and last(R) = (7, 8, 9));
subject to K2: 2 in T ==> (a[1, 2, 3] = 10 and a[1, 3, 4] = 20 and a[5, 2, 6] = 30 and a[7, 8, 9] = 40);
subject to K3: 3 in T ==> (b[1, 1, 2] = 112 and b[2, 1, 1] = 211 and b[1, 2, 2] = 122 and b[2, 2, 1] = 221);
data;
set R := (1, *, *) 2 3  3 4  (*, 2, *) 5 6  (7, 8, 9);
param a := [1, *, *] 2 3 10  3 4 20  [*, 2, 6] 5 30  [7, 8, 9] 40;
param b := [*, 1, *]: 1 2 := 1 111 112  2 211 212
           [*, 2, *] (tr): 1 2 := 1 121 221  2 122 222;
