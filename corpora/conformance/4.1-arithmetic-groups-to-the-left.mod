# Rule 4.1: arithmetic groups to the left.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..8;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (10 - 4 - 3 = 3);
subject to K2: 2 in T ==> (10 - 4 + 3 = 9);
subject to K3: 3 in T ==> (24 / 4 / 2 = 3);
subject to K4: 4 in T ==> (24 / 4 * 2 = 12);
subject to K5: 5 in T ==> (17 div 3 div 2 = 2);
subject to K6: 6 in T ==> (17 mod 7 * 2 = 6);
subject to K7: 7 in T ==> (2 * 7 mod 4 = 2);
subject to K8: 8 in T ==> (2 * 7 div 4 = 3);
