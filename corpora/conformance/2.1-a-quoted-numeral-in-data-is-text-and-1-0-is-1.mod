# Rule 2.1: a quoted numeral in data is text, and 1.0 is 1.
set S;
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..3;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (card(S) = 3);
subject to K2: 2 in T ==> (1 in S and '1' in S);
subject to K3: 3 in T ==> ('1e' in S);
data;
set S := 1.0 '1' 1e;
