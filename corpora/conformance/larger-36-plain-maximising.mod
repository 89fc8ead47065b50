# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
subject to Enough: card(T) >= 2;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
bound at child node: Z + sum {i in F} max(v[i], 0);
select child node: arg min {i in F} w[i];
param at child node: q3 := Z;
select child node: {i in F: w[i] > (sum {i in B} v[i]) / 7};
data;
param: S: w v :=
  F 1 3   c 1 1   k 2 2   m 2 2   e 2 2   B 2 1
  g 1 2   a 2 3   L 1 2   H 2 2   i 3 1;
