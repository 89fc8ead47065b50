# Rule 4.1: membership of a range.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..9;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (1 in 1..7 by 3);
subject to K2: 2 in T ==> (7 in 1..7 by 3);
subject to K3: 3 in T ==> (10 not in 1..7 by 3);
subject to K4: 4 in T ==> (-2 not in 1..7 by 3);
subject to K5: 5 in T ==> (5 notin 1..7 by 3);
subject to K6: 6 in T ==> (1.5 not in 1..3);
subject to K7: 7 in T ==> ('a' not in 1..3);
subject to K8: 8 in T ==> (1 not in 1..0);
subject to K9: 9 in T ==> (3 in 9..2 by -3);
