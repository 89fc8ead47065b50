# Rule 4.1: the connectives bind and group as the table has them.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..11;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> ((1 = 2 ==> 1 = 2 ==> 1 = 2));
subject to K2: 2 in T ==> ((1 = 1 <== 1 = 2 <== 1 = 2));
subject to K3: 3 in T ==> (not (1 = 2 <== 1 = 2 <== 1 = 2));
subject to K4: 4 in T ==> ((1 = 2 and 1 = 2 or 1 = 1));
subject to K5: 5 in T ==> ((1 = 1 or 1 = 2 and 1 = 2));
subject to K6: 6 in T ==> (not (not 1 = 2 and 1 = 2));
subject to K7: 7 in T ==> ((not 1 = 1 or 1 = 1));
subject to K8: 8 in T ==> ((not 0 = 2));
subject to K9: 9 in T ==> (not (1 = 1 or 1 = 2 ==> 1 = 2));
subject to K10: 10 in T ==> ((1 = 2 ==> 1 = 2 <==> 1 = 2));
subject to K11: 11 in T ==> (not (1 = 2 <==> 1 = 2 ==> 1 = 1));
