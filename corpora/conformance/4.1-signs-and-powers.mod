# Rule 4.1: signs and powers.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..12;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (-2 + 5 = 3);
subject to K2: 2 in T ==> (2 ^ 3 * 2 = 16);
subject to K3: 3 in T ==> (2 * 3 ^ 2 = 18);
subject to K4: 4 in T ==> (2 ^ -1 = 0.5);
subject to K5: 5 in T ==> (2 ** 3 ** 2 = 512);
subject to K6: 6 in T ==> ((-2) ^ 3 = -8);
subject to K7: 7 in T ==> (0 ^ 0 = 1);
subject to K8: 8 in T ==> (- -3 = +3);
subject to K9: 9 in T ==> (-7 div 2 = -3);
subject to K10: 10 in T ==> (7 div -2 = -3);
subject to K11: 11 in T ==> (7 mod -2 = 1);
subject to K12: 12 in T ==> (5.5 mod 2 = 1.5);
