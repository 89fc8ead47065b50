# Rule 5.1: powers and roots.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..10;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (8 ^ (1 / 3) = 2);
subject to K2: 2 in T ==> ((4 / 9) ^ 1.5 = 8 / 27);
subject to K3: 3 in T ==> (2 ^ (1 / 3) = 1.25992104989487);
subject to K4: 4 in T ==> (sqrt(0.5) = 0.707106781186548);
subject to K5: 5 in T ==> (sqrt(1 / 9) = 1 / 3);
subject to K6: 6 in T ==> (sqrt(4 / 3) = 1.15470053837925);
subject to K7: 7 in T ==> (sqrt(0) = 0);
subject to K8: 8 in T ==> (0 ^ 2 = 0);
subject to K9: 9 in T ==> (sqrt(200000) = 447.213595499958);
subject to K10: 10 in T ==> (sqrt(100.00000000001) = 10.0000000000005);
