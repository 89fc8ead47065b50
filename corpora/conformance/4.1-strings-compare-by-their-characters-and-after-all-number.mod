# Rule 4.1: strings compare by their characters, and after all numbers.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..11;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> ('B' < 'a');
subject to K2: 2 in T ==> ('abc' < 'b');
subject to K3: 3 in T ==> ('a' < 'ab');
subject to K4: 4 in T ==> ('10' < '9');
subject to K5: 5 in T ==> (9 < 10);
subject to K6: 6 in T ==> (99 < '1');
subject to K7: 7 in T ==> ('1' > 99);
subject to K8: 8 in T ==> ('a' <> 'A');
subject to K9: 9 in T ==> (1 <> '1');
subject to K10: 10 in T ==> ('a' <= 'a' and 'a' >= 'a');
subject to K11: 11 in T ==> (not ('a' < 'a' or 'a' > 'a'));
