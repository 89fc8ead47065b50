# Rule 4.1: text is joined after sums are made.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..8;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> ('a' & 1 + 2 = 'a3');
subject to K2: 2 in T ==> (1 + 2 & 'a' = '3a');
subject to K3: 3 in T ==> ('x' & 0.5 = 'x0.5');
subject to K4: 4 in T ==> (length('ab' & 12) = 4);
subject to K5: 5 in T ==> (substr('abcde', 2, 3) = 'bcd');
subject to K6: 6 in T ==> (substr('abcde', 4) = 'de');
subject to K7: 7 in T ==> (substr('abcde', 1, 0) = '');
subject to K8: 8 in T ==> ('it''s' = "it's");
