# Rules 7.5, 7.6, 7.7, 7.11: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m, binary;
select parent node: smallest card(B);
param at child node: q2 := sum {i in F} w[i];
free at root node: F union {first(S)};
select child node: arg max {i in F union B} v[i] / (1 + w[i]);
data;
param: S: w v :=
  m10 1 3   m11 3 3   m12 1 1   m7 2 3   m8 3 3   m2 3 3
  m6 2 3   m3 2 1   m9 1 2;
