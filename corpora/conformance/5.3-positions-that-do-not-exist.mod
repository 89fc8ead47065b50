# Rule 5.3: positions that do not exist.
set S ordered := {5, 7, 9};
# Member k may be in T only if the k-th value exists. None does, so T holds only 10.
var_set T within 1..10;
var Zero = 0 * card(T);
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> member(Zero, S) <> 12345;
subject to K2: 2 in T ==> member(Zero + 4, S) <> 12345;
subject to K3: 3 in T ==> member(Zero + 1.5, S) <> 12345;
subject to K4: 4 in T ==> next(9 + Zero, S) <> 12345;
subject to K5: 5 in T ==> prev(5 + Zero, S) <> 12345;
subject to K6: 6 in T ==> nextw(5, S, Zero + 0.5) <> 12345;
subject to K7: 7 in T ==> card(1..3 by Zero) <> 12345;
subject to K8: 8 in T ==> length(substr('abc', Zero)) <> 12345;
subject to K9: 9 in T ==> card(inter {i in 1..Zero} {i}) <> 12345;
