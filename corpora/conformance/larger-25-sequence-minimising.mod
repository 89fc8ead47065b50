# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T sequence maxlen 4 within S;
minimize Z: -(sum {i in T} v[i] + 1);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
subject to Enough: card(T) >= 1;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
param at child node {i in F}: q1[i] := v[i] - w[i] / card(F);
fathom at child node: card(B) >= 3 and card(B) > sum {i in F} q1[i];
param at root node {i in S}: q2[i] := w[i];
param at child node {i in S}: q2[i] := q2[i] + (if i = m then card(B) else 0);
select parent node: largest v[m];
prune at child node: {i in F: w[i] > Room.slack};
fathom at child node: Room.slack < 0;
set at root node: q5 := {last(S)};
set at child node: q5 := {m} union q5;
select child node: {i in F: w[i] < w[last(q5)] + card(q5)};
data;
param: S: w v :=
  m12 3 2   m11 3 3   m4 2 2   m13 2 2   m10 3 2   m7 3 1;
