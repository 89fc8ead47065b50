# Rule 4.2: steps of any size, forward and back.
set S ordered := {'d', 'b', 'a', 'c'};
set C circular := {'d', 'b', 'a', 'c'};
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..10;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (next('d', S, 3) = 'c');
subject to K2: 2 in T ==> (prev('c', S, 2) = 'b');
subject to K3: 3 in T ==> (next('a', S, -2) = 'd');
subject to K4: 4 in T ==> (next('b', S, 0) = 'b');
subject to K5: 5 in T ==> (nextw('a', S, 7) = 'b');
subject to K6: 6 in T ==> (prevw('d', S, 9) = 'c');
subject to K7: 7 in T ==> (next('c', C, 6) = 'b');
subject to K8: 8 in T ==> (prev('b', C, -3) = 'd');
subject to K9: 9 in T ==> (ord(next('d', S)) = 2);
subject to K10: 10 in T ==> (ord(member(3, S)) = 3);
