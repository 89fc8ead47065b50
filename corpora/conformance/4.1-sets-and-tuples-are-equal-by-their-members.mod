# Rule 4.1: sets and tuples are equal by their members.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..9;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> ({1, 2} = {2, 1});
subject to K2: 2 in T ==> ({1, 2} <> {1});
subject to K3: 3 in T ==> ({1} != {1, 2});
subject to K4: 4 in T ==> ({1, 2} within {2, 1});
subject to K5: 5 in T ==> ({} within {1});
subject to K6: 6 in T ==> ({1, 3} not within {1, 2});
subject to K7: 7 in T ==> ((1, 'a') == (1, 'a'));
subject to K8: 8 in T ==> ((1, 2) <> (2, 1));
subject to K9: 9 in T ==> (card({1, 1, 2}) = 2);
