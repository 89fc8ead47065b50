# Rule 8.7: sort rises, keeps ties in their order, and reaches as arg min does.
set S := {'c', 'a', 'd', 'b'};
param w {i in S} := if i = 'a' then 10 else if i = 'd' then 2 else 9;
set R := sort {i in S} w[i];
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..4;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (first(R) = 'd' and member(2, R) = 'c' and member(3, R) = 'b' and last(R) = 'a');
subject to K2: 2 in T ==> (first(sort {i in S} w[i] * -1) = 'a');
subject to K3: 3 in T ==> (first(sort {i in 1..2, j in 1..2} (i - j)) = (1, 2));
subject to K4: 4 in T ==> (card(sort {i in S: w[i] > 20} w[i]) = 0);
