# Rules 7.1, 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i] - max {i in S} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
subject to Enough: card(T) >= 1;
enumerate T: build_set B := {last(S), first(S)}, free_set F, add_set A, drop_set D, branch_member m;
select parent node: smallest v[m];
prune at child node: {i in F: w[i] > Room.slack};
set at root node: q3 := {last(S)};
set at child node: q3 := {m} union q3;
select child node: arg max {i in B union F} v[i] / (1 + w[i]);
data;
param: S: w v :=
  m10 1.9 -4   m2 0.7 -3   m7 1.6 5   m8 1.1 0   m13 1.7 -3   m4 1.8 7
  m3 0.8 3   m9 0.6 -2   m5 1.6 4   m11 0.2 3   m12 1.4 0   m1 0.3 9;
