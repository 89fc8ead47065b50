# Rule 4.2: the irrational functions.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..10;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (log(10) = 2.30258509299405);
subject to K2: 2 in T ==> (log10(1000) = 3);
subject to K3: 3 in T ==> (exp(1) = 2.71828182845905);
subject to K4: 4 in T ==> (sin(1) = 0.841470984807897);
subject to K5: 5 in T ==> (cos(2) = -0.416146836547142);
subject to K6: 6 in T ==> (tan(1) = 1.5574077246549);
subject to K7: 7 in T ==> (asin(1) = 1.5707963267949 and acos(1) = 0);
subject to K8: 8 in T ==> (atan(1) = 0.785398163397448);
subject to K9: 9 in T ==> (atan2(1, 2) = 0.463647609000806);
subject to K10: 10 in T ==> (sin(0) = 0);
