# Rules 7.5, 7.6, 7.7, 7.11, 8.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i] - max {i in S} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m, binary;
bound at parent node: Z + card(F) * max {i in F} abs(v[i]);
fathom at child node: Room.slack < 0;
param at root node {i in S}: q3[i] := w[i];
param at child node {i in S}: q3[i] := q3[i] + (if i = m then card(B) else 0);
select child node: {last(sort {i in F} w[i])};
param at root node: q4 := card(F);
param at child node: q4 := q4 + v[m] / 3;
select child node: {i in F: v[i] >= card(F)};
data;
param: S: w v :=
  8 4 2   11 16 6   6 15 21   10 4 18   12 17 4   13 21 6
  3 9 23   5 20 17   1 12 22   4 21 19;
