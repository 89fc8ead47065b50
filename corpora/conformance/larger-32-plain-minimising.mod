# Rules 7.1, 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i] - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B := {last(S), first(S)}, free_set F, add_set A, drop_set D, branch_member m;
select parent node: largest v[m];
param at child node {i in F}: q2[i] := v[i] - w[i] / card(F);
bound at child node: Z - sum {i in F} abs(v[i]);
prune at child node: if card(B) >= 3 then {first({i in S: w[i] > v[i]} union F)};
select child node: {i in F: v[i] <= sum {i in F} q2[i]};
data;
param: S: w v :=
  m6 3.000000000002 1   m10 1.000000000000 1   m9 2.000000000002 3   m7 1.000000000002 3   m13 1.000000000002 1   m4 2.000000000002 2
  m3 1.000000000000 2   m1 2.000000000000 2   m12 1.000000000000 1   m8 2.000000000000 3   m2 1.000000000002 1   m5 3.000000000001 2;
