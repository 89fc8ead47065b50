# Rules 7.5, 7.6, 7.7, 7.11: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i] - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
subject to Enough: card(T) >= 1;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m, binary;
param at root node: q1 := card(F);
param at child node: q1 := q1 + (if m in B then 1 else -2);
bound at child node: Z - sum {i in F} max(v[i], 0);
set at child node: q2 := {i in F: w[i] <= Room.slack / 2};
select child node: {i in F: i < m};
bound at parent node: Z - sum {i in F} max(v[i], 0);
select child node: arg max {i in F symdiff {first(S)}} v[i] / (1 + w[i]);
param at root node {i in S}: q5[i] := w[i];
param at child node {i in S}: q5[i] := q5[i] + (if i = m then card(B) else v[m] / 2);
select parent node: largest q1;
fathom at child node {i in B, j in F}: card(B) > 2 and w[i] = w[j];
data;
param: S: w v :=
  m4 17 19   m6 2 5   m5 1 1   m1 19 4   m9 18 5   m2 15 8
  m10 16 5;
