# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T circular within S;
maximize Z: (sum {i in T} v[i] / ord(i));
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
free at child node: {i in S: w[i] <= Room.slack};
param at root node {i in S}: q2[i] := w[i];
param at child node {i in S}: q2[i] := q2[i] + (if i = m then card(B) else 0);
prune at child node: if card(B) >= 3 then {i in F: i > m};
param at child node {i in F}: q3[i] := v[i] - w[i] / card(F);
select child node: {first({i in S: w[i] > v[i]} union F)};
bound at child node: Z + sum {i in F} abs(v[i]);
param at root node {i in S}: q5[i] := w[i];
param at child node {i in S}: q5[i] := q5[i] + (if i = m then card(B) else 0);
prune at child node: {i in F: w[i] > Room.slack};
param at root node {i in S}: q6[i] := w[i];
param at child node {i in S}: q6[i] := q6[i] + (if i = m then card(B) else 0);
free at child node: S diff {last(S)};
data;
param: S: w v :=
  a 1 0.2   m 1 0.7   k 6 0.8   g 3 0.7   B 1 1.0   c 4 1.0
  e 5 1.7   i 3 0.5;
