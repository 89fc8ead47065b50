# Rule 4.6: the order of each set operator's result.
set A := {7, 30, 5, 100};
set B := {100, 2, 30, 1};
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..6;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (first(B union A) = 100 and member(5, B union A) = 7);
subject to K2: 2 in T ==> (member(1, A inter B) = 30 and member(1, B inter A) = 100);
subject to K3: 3 in T ==> (first(A diff B) = 7 and first(B diff A) = 2);
subject to K4: 4 in T ==> (member(2, A symdiff B) = 5 and member(3, A symdiff B) = 2);
subject to K5: 5 in T ==> (member(2, A cross B) = (7, 2));
subject to K6: 6 in T ==> (member(2, {i in A, j in B}) = (7, 2));
