# Rules 7.5, 7.7, 8.6: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i] - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
subject to Enough: card(T) >= 2;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
dominate at child node: same F, larger Z, larger Room.slack;
param at child node: q2 := sum {i in F} w[i] / 3;
prune at parent node: {i in F: w[i] > Room.slack};
dominate at child node: same F, same card(B), larger Z, larger Room.slack;
set at root node: q4 := {last(S)};
set at child node: q4 := {m} union q4;
dominate at child node: same F, same card(B), larger Z, larger Room.slack;
fathom at child node: card(B) >= 3 and Room.slack < Room.slack;
param at child node {i in F}: q6[i] := v[i] - w[i] / card(F);
prune at child node: if card(B) >= 3 then arg min {i in F} w[i];
free at child node: {i in S: w[i] <= Room.slack};
data;
param: S: w v :=
  8 1.5 1   10 1.8 14   5 0.5 2   1 1.7 6   4 0.9 18   13 1.0 13
  12 1.9 13;
