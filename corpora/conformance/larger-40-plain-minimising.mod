# Rules 7.1, 7.5, 7.6, 7.7, 8.4, 8.6, 8.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i] - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
subject to Enough: card(T) >= 1;
enumerate T: build_set B := {i in S: v[i] > w[i]}, free_set F, add_set A, drop_set D, branch_member m;
dominate at child node: same F, smaller Z, smaller card(B), larger Room.slack;
prune at parent node: {i in F: w[i] > Room.slack};
do at child node { let q3 := 0; for {i in F} { if q3 > Room.slack then break; let q3 := q3 + w[i]; } }
select parent node: largest v[m];
set at root node: q4 := {last(S)};
set at child node: q4 := {m} union q4;
select child node: {first(sort {i in F} -v[i])};
select child node: arg min {i in F} v[i];
param at root node: q6 := card(F);
param at child node: q6 := q6 + w[m];
dominate at child node: same F, same card(B), smaller Z, larger Room.slack;
data;
param: S: w v :=
  c 2.000000000001 0.2   H 1.000000000001 1.6   L 3.000000000001 1.6   B 3.000000000002 0.9   e 2.000000000002 1.9   m 1.000000000001 1.1
  a 2.000000000002 1.5   g 1.000000000002 1.5   k 3.000000000000 1.1;
