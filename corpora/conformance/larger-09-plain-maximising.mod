# Rules 7.5, 7.6, 7.7, 7.11: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m, binary;
free at child node: F union {first(S)};
param at child node {i in F}: q2[i] := v[i] - w[i] / card(F);
select parent node: largest sum {i in F} q2[i];
param at child node {i in F}: q3[i] := v[i] - w[i] / card(F);
bound at parent node: Z + card(F) * max {i in F} abs(v[i]);
param at root node: q4 := card(F);
param at child node: q4 := q4 + v[m] / 3;
prune at child node: {i in F: w[i] > Room.slack};
data;
param: S: w v :=
  k 4 2.000000000002   g 4 1.000000000002   e 8 1.000000000001   F 22 1.000000000002   B 15 2.000000000002   H 11 3.000000000001
  c 4 2.000000000002   D 23 2.000000000000   i 5 2.000000000002   a 19 3.000000000001   L 7 3.000000000002   J 15 3.000000000001;
