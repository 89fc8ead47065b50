# Rule 2.1: several parameters in one table, which may give their set too.
set S;
set L dimen 2;
param a {S};
param b {S} default 7;
param c {L};
param d {L};
param e {S};
param f {S};
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..3;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (first(S) = 'q' and a['p'] = 3 and b['q'] = 2 and b['p'] = 7);
subject to K2: 2 in T ==> (last(L) = ('p', 'q') and c['q', 'p'] = 1 and d['p', 'q'] = 4);
subject to K3: 3 in T ==> (e['p'] = 5 and f['p'] = 6 and f['q'] = 9);
data;
param: S: a b := q 1 2  p 3 .;
param: L: c d := q p 1 2  p q 3 4;
param default 9: e f := p 5 6;
