# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
subject to Enough: card(T) >= 2;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
param at child node: q1 := sum {i in F} w[i] / 3;
free at root node: F union {first(S)};
param at child node {i in F}: q2[i] := v[i] - w[i] / card(F);
bound at parent node: Z + sum {i in F} abs(v[i]);
select parent node: smallest Room.slack;
data;
param: S: w v :=
  D 1 3.000000000001   c 3 3.000000000002   k 1 3.000000000000   J 3 3.000000000002   B 3 2.000000000002   F 1 2.000000000001
  e 1 3.000000000000   g 2 1.000000000002   H 2 3.000000000000   i 2 3.000000000002   m 1 2.000000000002;
