# Rules 7.1, 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B := {last(S), first(S)}, free_set F, add_set A, drop_set D, branch_member m;
param at child node: q1 := sum {i in F} w[i] / 3;
select child node: arg max {i in F} w[i];
bound at child node: Z + sum {i in F} abs(v[i]);
param at root node {i in S}: q3[i] := w[i];
param at child node {i in S}: q3[i] := q3[i] + (if i = m then card(B) else v[m] / 2);
select child node: {i in F: v[i] <= q1};
select parent node: largest 1 / (card(B) - 2);
select parent node: largest 1 / (card(B) - 2);
select parent node: largest 1 / (card(B) - 2);
data;
param: S: w v :=
  m1 3.000000000000 2.000000000001   m4 1.000000000000 2.000000000000   m13 2.000000000002 1.000000000000   m2 3.000000000002 2.000000000000   m7 3.000000000000 1.000000000002   m3 2.000000000002 3.000000000002
  m5 2.000000000000 1.000000000000   m10 2.000000000002 3.000000000001   m12 3.000000000002 1.000000000002   m6 2.000000000002 2.000000000002   m8 1.000000000001 3.000000000001;
