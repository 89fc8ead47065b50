# Rule 4.1: less binds as minus does, and div and mod as times.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..8;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (2 less 5 + 1 = 1);
subject to K2: 2 in T ==> (1 + 2 less 5 = 0);
subject to K3: 3 in T ==> (9 less 2 * 3 = 3);
subject to K4: 4 in T ==> (3 - 5 less 1 = 0);
subject to K5: 5 in T ==> (1 + 7 mod 4 = 4);
subject to K6: 6 in T ==> (7 mod 4 + 2 = 5);
subject to K7: 7 in T ==> (1 + 7 div 2 = 4);
subject to K8: 8 in T ==> (7 div 2 + 2 = 5);
