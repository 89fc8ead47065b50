# Rules 7.5, 7.6: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
subject to Enough: card(T) >= 2;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select child node: arg min {i in F} w[i];
free at root node: F union {first(S)};
select child node: arg max {i in F} w[i];
free at root node: S diff {last(S)};
data;
param: S: w v :=
  m12 2 3.000000000002   m6 1 2.000000000000   m9 2 1.000000000001   m10 1 3.000000000002   m1 1 3.000000000001   m11 2 2.000000000001
  m3 1 3.000000000000   m13 1 1.000000000000   m5 2 2.000000000000   m7 1 1.000000000000   m2 1 3.000000000000   m4 3 1.000000000001;
