# Rules 7.1, 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T ordered within S;
minimize Z: -(sum {i in T} v[i] / ord(i));
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B := {first(S)}, free_set F, add_set A, drop_set D, branch_member m;
select child node: {i in F: i < m};
param at child node {i in F}: q2[i] := v[i] - w[i] / card(F);
prune at child node: if card(B) >= 2 then arg max {i in F union B} v[i];
prune at parent node: {i in F: w[i] > Room.slack};
prune at parent node: {i in F: w[i] > Room.slack};
param at child node: q5 := sum {i in F} v[i];
select child node: {first({i in S: w[i] > v[i]} union F)};
data;
param: S: w v :=
  m7 1.1 8   m1 1.7 7   m10 1.7 8   m5 0.2 0   m12 0.9 -2   m6 1.4 6
  m11 1.3 2   m13 0.5 -6;
