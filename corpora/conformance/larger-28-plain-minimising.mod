# Rules 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i] + 1);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
param at child node: q1 := sum {i in F} w[i];
select child node: {first(F union B)};
select parent node: smallest sum {i in F} w[i];
select parent node: smallest (sum {i in B} v[i]) / 7;
set at child node: q4 := {i in F: w[i] <= Room.slack / 2};
select parent node: smallest v[m];
data;
param: S: w v :=
  m5 0 1.000000000002   m7 4 3.000000000002   m2 3 2.000000000001   m6 3 2.000000000002   m12 0 1.000000000000   m1 2 1.000000000001
  m13 0 2.000000000002   m10 1 1.000000000000   m3 1 3.000000000002   m11 5 3.000000000001;
