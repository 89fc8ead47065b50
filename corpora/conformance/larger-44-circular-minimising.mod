# Rules 7.5, 7.6, 7.7, 8.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T circular within S;
minimize Z: -(sum {i in T} (v[i] - ord(i) / 4));
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
fathom at child node: Room.slack < 0;
bound at parent node: Z - sum {i in F} max(v[i], 0);
select child node: arg max {i in F} v[i];
select child node: {last(sort {i in F} -v[i])};
param at child node {i in F}: q5[i] := v[i] - w[i] / card(F);
select parent node: largest 1 / (card(B) - 2);
bound at parent node: Z - sum {i in F} max(v[i], 0);
prune at child node: {i in F: w[i] > Room.slack};
data;
param: S: w v :=
  m12 3 7   m5 7 9   m1 0 20   m11 8 2   m3 1 13   m10 8 4
  m7 1 12   m9 1 22;
