# Rules 7.1, 7.5, 7.7, 7.11: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
enumerate T: build_set B := {i in S: v[i] > w[i]}, free_set F, add_set A, drop_set D, branch_member m, binary;
bound at child node: Z + card(F) * max {i in F} abs(v[i]);
param at child node {i in F}: q2[i] := v[i] - w[i] / card(F);
prune at child node: if card(B) >= 3 then {last(F union B)};
prune at parent node: {i in F: w[i] > Room.slack};
data;
param: S: w v :=
  m1 14 3   m8 13 2   m7 20 2   m12 14 1   m10 15 1   m3 13 2
  m11 9 1   m5 9 1   m9 1 1   m4 24 2   m13 23 3   m2 7 1;
