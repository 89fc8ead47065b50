# Rule 4.6: the order of sets that are computed member by member.
set A := {7, 30, 5, 100};
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..6;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (first({9, 10, 1}) = 9 and last({9, 10, 1}) = 1);
subject to K2: 2 in T ==> (first({i in A: i > 7}) = 30);
subject to K3: 3 in T ==> (first(setof {i in A} (i mod 5)) = 2 and last(setof {i in {1, 2, 3}} (i mod 2)) = 0);
subject to K4: 4 in T ==> (first(union {i in A} {i + 1, 0}) = 8);
subject to K5: 5 in T ==> (first(inter {i in 1..2} (if i = 1 then {3, 1} else {1, 3})) = 3);
subject to K6: 6 in T ==> (first(arg min {i in A} (i mod 5)) = 30 and last(arg min {i in A} (i mod 5)) = 100);
