# Rule 4.5: slices of triples, at any place.
set R := {(1, 2, 3), (1, 3, 3), (2, 2, 4), (2, 3, 1)};
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..5;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (sum {(1, j, k) in R} (10 * j + k) = 56);
subject to K2: 2 in T ==> (sum {(i, 2, k) in R} (10 * i + k) = 37);
subject to K3: 3 in T ==> (sum {(2, j, 1) in R} j = 3);
subject to K4: 4 in T ==> (card {(9, j, k) in R} = 0);
subject to K5: 5 in T ==> (sum {i in 1..2, (i, j, i + 2) in R} j = 7);
