# Rule 5.1: there is no tolerance.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..9;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (1 < 1.000000000001);
subject to K2: 2 in T ==> (1.000000000001 <> 1);
subject to K3: 3 in T ==> (1 + 1e-30 > 1);
subject to K4: 4 in T ==> (1 / 3 <> 0.333333333333333333);
subject to K5: 5 in T ==> (1 / 3 * 3 = 1);
subject to K6: 6 in T ==> (2 ^ 53 + 1 > 2 ^ 53);
subject to K7: 7 in T ==> (4294967296 * 4294967296 = 18446744073709551616);
subject to K8: 8 in T ==> (card(arg max {i in 1..3} (1 + i / 1e12)) = 1);
subject to K9: 9 in T ==> (card(arg min {i in 1..3} (i / 10)) = 1);
