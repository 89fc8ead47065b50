# Rules 7.1, 7.5, 7.6: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i] - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
enumerate T: build_set B := {i in S: v[i] > w[i]}, free_set F, add_set A, drop_set D, branch_member m;
select child node: {first(B union F)};
bound at child node: Z + sum {i in F} abs(v[i]);
select parent node: smallest v[m];
data;
param: S: w v :=
  g 1.4 1   m 0.7 3   H 0.2 3   F 0.9 1   L 1.4 1   c 1.1 3
  i 1.4 2   e 1.9 3   a 1.3 2   B 1.9 3;
