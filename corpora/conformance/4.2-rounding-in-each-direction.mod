# Rule 4.2: rounding, in each direction.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..8;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (round(2.5) = 3 and round(-2.5) = -3);
subject to K2: 2 in T ==> (round(0.4) = 0 and round(-0.6) = -1);
subject to K3: 3 in T ==> (trunc(-2.7) = -2 and trunc(2.7) = 2);
subject to K4: 4 in T ==> (floor(-2.1) = -3 and ceil(-2.9) = -2);
subject to K5: 5 in T ==> (round(1250, -2) = 1300);
subject to K6: 6 in T ==> (round(-0.125, 2) = -0.13);
subject to K7: 7 in T ==> (trunc(-1.239, 2) = -1.23);
subject to K8: 8 in T ==> (abs(-0.5) = 0.5 and abs(2) = 2);
