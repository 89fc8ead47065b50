# Rules 7.5, 7.6, 8.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i] - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select child node: {first(S diff B)};
select child node: {first(sort {i in F} -v[i])};
select parent node: largest v[m];
select parent node: largest Room.slack;
prune at parent node: if card(B) >= 3 then {first({i in S: w[i] > v[i]} union F)};
fathom at child node {i in B, j in F}: card(B) > 2 and w[i] = w[j];
data;
param: S: w v :=
  m11 23 1.000000000001   m2 8 1.000000000000   m12 10 1.000000000002   m3 15 3.000000000001   m1 16 3.000000000001   m10 22 2.000000000000
  m4 3 2.000000000001;
