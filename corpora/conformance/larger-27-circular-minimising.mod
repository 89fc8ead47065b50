# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T circular within S;
minimize Z: -(sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select parent node: largest card(F);
select parent node: smallest v[m];
param at root node: q3 := card(F);
param at child node: q3 := q3 + v[m] / 3;
bound at child node: Z - sum {i in F} abs(v[i]);
param at child node: q4 := sum {i in F} v[i];
bound at parent node: Z - sum {i in F} abs(v[i]);
data;
param: S: w v :=
  m3 18 3.000000000002   m6 9 1.000000000000   m13 11 2.000000000001   m8 24 1.000000000000   m5 21 3.000000000001   m4 1 3.000000000001
  m9 4 2.000000000001;
