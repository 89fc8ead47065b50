# Rule 4.1: a quantifier reaches over and, and stops at or.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..5;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> ((exists {i in 1..0} i > 0 or 1 = 1));
subject to K2: 2 in T ==> ((forall {i in 1..0} i > 0 and 1 = 2));
subject to K3: 3 in T ==> ((exists {i in 1..3} i > 1 and i < 3));
subject to K4: 4 in T ==> (not (exists {i in 1..0} i > 0 ==> 1 = 2) <==> 1 = 2);
subject to K5: 5 in T ==> ((1 = 2 || 1 = 1 && !(1 = 2)));
