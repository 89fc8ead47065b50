# Rule 4.1: the set operators bind and group as the table has them.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..10;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (card(1..4 diff 1..2 union {1}) = 3);
subject to K2: 2 in T ==> (card(1..4 diff 1..2 diff {1}) = 2);
subject to K3: 3 in T ==> (card({1} union {2} inter {3}) = 1);
subject to K4: 4 in T ==> (card({1} inter {2} union {3}) = 1);
subject to K5: 5 in T ==> (card(1..3 symdiff 2..3 int 3..4) = 2);
subject to K6: 6 in T ==> (card({1} cross {1, 2} inter {(1, 2)}) = 1);
subject to K7: 7 in T ==> (card({1} cross {2} union {(3, 4)}) = 2);
subject to K8: 8 in T ==> (card(setof {i in 1..0} i union {5}) = 1);
subject to K9: 9 in T ==> (card(union {i in 1..0} {i} union {5}) = 1);
subject to K10: 10 in T ==> (last(setof {i in 1..2} i + i) = 4);
