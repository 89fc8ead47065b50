# Rule 2.1: defaults in the data, and indexed sets.
param a {1..2, 1..2};
set N {1..2, {'x'}};
set E;
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..3;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (a[1, 1] = 8 and a[1, 2] = 0 and a[2, 1] = 3 and a[2, 2] = 8);
subject to K2: 2 in T ==> (card(N[1, 'x']) = 2 and first(N[1, 'x']) = 5 and card(N[2, 'x']) = 0);
subject to K3: 3 in T ==> (card(E) = 0);
data;
param a default 8: 1 2 := 1 . 0  2 3 .;
set N[1, x] := 5 4;
set N[2, x] := ;
set E := ;
