# Rules 7.5, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i] - max {i in S} v[i]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
subject to Enough: card(T) >= 2;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
free at child node: S diff {last(S)};
bound at parent node: Z + card(F) * max {i in F} abs(v[i]);
set at child node: q3 := {i in F: w[i] <= Room.slack / 2};
bound at child node: Z + sum {i in F} max(v[i], 0);
bound at child node: Z + sum {i in F} max(v[i], 0);
set at child node: q5 := {i in F: w[i] <= Room.slack / 2};
fathom at parent node {i in B, j in F}: card(B) > 2 and w[i] = w[j];
param at root node {i in S}: q6[i] := w[i];
param at child node {i in S}: q6[i] := q6[i] + (if i = m then card(B) else v[m] / 2);
bound at child node: Z + sum {i in F} max(v[i], 0);
data;
param: S: w v :=
  11 7 7   9 23 4   4 2 -6   12 21 8   6 13 5   7 8 8
  5 24 -2;
