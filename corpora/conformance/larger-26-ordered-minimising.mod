# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T ordered within S;
minimize Z: -(sum {i in T} v[i] / ord(i));
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
param at child node {i in F}: q1[i] := v[i] - w[i] / card(F);
bound at parent node: Z - card(F) * max {i in F} abs(v[i]);
select parent node: largest v[m];
select child node: {i in F: i > m};
data;
param: S: w v :=
  m3 3 1.4   m1 1 0.5   m7 1 1.5   m11 3 1.3   m10 1 1.9   m8 1 1.7;
