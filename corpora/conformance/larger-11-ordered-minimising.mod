# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T ordered within S;
minimize Z: -(sum {i in T} v[i] / ord(i) + 1);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
param at child node: q1 := card(B);
fathom at parent node: card(B) >= 3 and q1 < card(B);
set at child node: q2 := {i in F: w[i] <= Room.slack / 2};
select child node: {first(S diff B)};
select child node: arg min {i in {i in S: w[i] > v[i]} union F} v[i];
set at root node: q4 := {last(S)};
set at child node: q4 := {m} union q4;
select parent node: smallest q1;
data;
param: S: w v :=
  m3 0.7 3.000000000001   m13 1.1 3.000000000001   m9 1.9 1.000000000002   m10 1.0 2.000000000002   m6 1.6 3.000000000000;
