# Rule 4.1: how far an iterated operator reaches.
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..8;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (sum {i in 1..3} i * i = 14);
subject to K2: 2 in T ==> (sum {i in 1..3} 2 * i - 1 = 11);
subject to K3: 3 in T ==> (prod {i in 1..3} i / 2 = 0.75);
subject to K4: 4 in T ==> (max {i in 1..3} -i * i + 1 = 0);
subject to K5: 5 in T ==> (2 * sum {i in 1..3} i * 2 = 24);
subject to K6: 6 in T ==> (sum {i in 1..2} sum {j in 1..2} i * j + 1 = 10);
subject to K7: 7 in T ==> (first(arg max {i in 1..3} i * (3 - i) / i) = 1);
subject to K8: 8 in T ==> (alldiff {i in 1..3} 0 * i + i);
