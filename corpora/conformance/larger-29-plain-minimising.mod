# Rule 7.6: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select child node: arg min {i in F} v[i];
select child node: {i in F: v[i] < Z};
select child node: {i in F: i > m};
data;
param: S: w v :=
  m12 24 11   m8 12 16   m13 6 19   m4 11 11   m1 18 22   m5 3 10
  m11 13 17   m6 21 5   m7 4 2   m10 23 7   m9 14 5;
