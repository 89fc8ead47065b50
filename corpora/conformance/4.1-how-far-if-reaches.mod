# Rule 4.1: how far if reaches.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..6;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> ((if 1 = 1 then 1 else 2 + 3) = 1);
subject to K2: 2 in T ==> ((if 1 = 2 then 1 + 3) = 0);
subject to K3: 3 in T ==> ((if 1 = 1 then 5 else 2 = 5));
subject to K4: 4 in T ==> (card(if 1 = 1 then {1} else {2} union {3}) = 1);
subject to K5: 5 in T ==> ((if 1 = 1 then if 1 = 2 then 1 else 2) = 2);
subject to K6: 6 in T ==> (1 + if 1 = 2 then 1 else 2 * 3 = 7);
