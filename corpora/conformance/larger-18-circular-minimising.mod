# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T circular within S;
minimize Z: -(sum {i in T} (v[i] - ord(i) / 4) - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
param at root node {i in S}: q1[i] := w[i];
param at child node {i in S}: q1[i] := q1[i] + (if i = m then card(B) else v[m] / 2);
prune at parent node: {i in F: w[i] > Room.slack};
bound at child node: Z - sum {i in F} max(v[i], 0);
select parent node: largest v[m];
param at root node: q4 := card(F);
param at child node: q4 := q4 + v[m] / 3;
bound at parent node: Z - sum {i in F} max(v[i], 0);
data;
param: S: w v :=
  m3 11 2   m12 24 3   m2 4 2   m10 11 2   m6 3 2   m5 10 1
  m1 9 2   m9 8 3;
