# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T ordered within S;
minimize Z: -(sum {i in T} (v[i] - ord(i) / 4));
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
set at child node: q1 := {i in F: w[i] <= Room.slack / 2};
fathom at child node: card(B) >= 3 and sum {i in F} w[i] <= card(q1);
bound at child node: Z - sum {i in F} max(v[i], 0);
bound at parent node: Z - card(F) * max {i in F} abs(v[i]);
param at child node {i in F}: q4[i] := v[i] - w[i] / card(F);
free at child node: {i in S: w[i] <= Room.slack};
select parent node: smallest v[m];
fathom at child node: Room.slack < 0;
data;
param: S: w v :=
  m3 2 1.000000000001   m13 4 2.000000000001   m7 1 2.000000000002   m9 2 2.000000000001   m1 6 3.000000000001   m10 3 3.000000000002
  m6 6 3.000000000002   m11 6 1.000000000002;
