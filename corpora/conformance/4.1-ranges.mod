# Rule 4.1: ranges.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..10;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (card(1..2 + 3) = 5);
subject to K2: 2 in T ==> (card(1..9 by 1 + 2) = 3);
subject to K3: 3 in T ==> (card(3..1) = 0);
subject to K4: 4 in T ==> (card(2..2) = 1);
subject to K5: 5 in T ==> (card(2..2 by -1) = 1);
subject to K6: 6 in T ==> (card(1..3 by -1) = 0);
subject to K7: 7 in T ==> (last(9..2 by -3) = 3);
subject to K8: 8 in T ==> (last(1..2.9 by 0.5) = 2.5);
subject to K9: 9 in T ==> (last(1..9 by 3) = 7);
subject to K10: 10 in T ==> (first(1.5..4) = 1.5);
