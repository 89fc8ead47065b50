# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T sequence maxlen 4 within S;
maximize Z: (sum {i in T} v[i] - max {i in S} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
fathom at parent node: Room.slack < 0;
param at child node {i in F}: q2[i] := v[i] - w[i] / card(F);
free at root node: S diff {last(S)};
param at root node {i in S}: q3[i] := w[i];
param at child node {i in S}: q3[i] := q3[i] + (if i = m then card(B) else v[m] / 2);
select parent node: smallest 1 / (card(B) - 2);
param at root node: q4 := card(F);
param at child node: q4 := q4 + w[m];
prune at child node: if card(B) >= 3 then {i in F: i > m};
bound at child node: Z + sum {i in F} abs(v[i]);
data;
param: S: w v :=
  m12 1.000000000001 1   m6 1.000000000001 5   m2 3.000000000000 3   m8 1.000000000000 6   m9 3.000000000002 2   m1 3.000000000000 -2;
