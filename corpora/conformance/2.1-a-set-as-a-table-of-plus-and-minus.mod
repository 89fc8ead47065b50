# Rule 2.1: a set as a table of plus and minus.
set L dimen 2;
set M dimen 2;
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..2;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (card(L) = 3 and first(L) = ('a', 'y') and ('b', 'x') in L);
subject to K2: 2 in T ==> (card(M) = 1 and ('y', 'a') in M);
data;
set L: x y := a - +  b + +;
set M (tr): x y := a - +  b - -;
