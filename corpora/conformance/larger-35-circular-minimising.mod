# Rules 7.1, 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T circular within S;
minimize Z: -(sum {i in T} (v[i] - ord(i) / 4) - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
subject to Enough: card(T) >= 1;
enumerate T: build_set B := {first(S)}, free_set F, add_set A, drop_set D, branch_member m;
set at child node: q1 := {i in F: w[i] <= Room.slack / 2};
prune at parent node: {i in F: w[i] > Room.slack};
select parent node: largest sum {i in F} w[i];
bound at child node: Z - sum {i in F} max(v[i], 0);
data;
param: S: w v :=
  m1 1.4 3.000000000000   m9 1.5 3.000000000000   m8 1.3 2.000000000002   m4 1.3 1.000000000002   m6 0.7 2.000000000000   m13 1.5 1.000000000002
  m5 1.9 3.000000000000   m7 0.7 2.000000000001;
