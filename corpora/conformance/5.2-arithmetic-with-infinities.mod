# Rule 5.2: arithmetic with infinities.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..11;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (Infinity + 1 = Infinity and 1 - Infinity = -Infinity);
subject to K2: 2 in T ==> (Infinity + Infinity = Infinity);
subject to K3: 3 in T ==> (-2 * Infinity = -Infinity and -Infinity * -1 = Infinity);
subject to K4: 4 in T ==> (Infinity * 0.5 = Infinity);
subject to K5: 5 in T ==> (Infinity / -2 = -Infinity);
subject to K6: 6 in T ==> (Infinity ^ 2 = Infinity and Infinity ^ -1 = 0);
subject to K7: 7 in T ==> ((-Infinity) ^ 3 = -Infinity and (-Infinity) ^ 2 = Infinity);
subject to K8: 8 in T ==> (2 ^ Infinity = Infinity and 0.5 ^ Infinity = 0 and 2 ^ -Infinity = 0);
subject to K9: 9 in T ==> (1 ^ Infinity = 1 and Infinity ^ 0 = 1);
subject to K10: 10 in T ==> (exp(-Infinity) = 0 and log(Infinity) = Infinity);
subject to K11: 11 in T ==> (atan2(1, Infinity) = 0 and atan(Infinity) = 1.5707963267949);
