# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T circular within S;
minimize Z: -(sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
subject to Enough: card(T) >= 2;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select parent node: smallest (sum {i in B} v[i]) / 7;
param at root node {i in S}: q2[i] := w[i];
param at child node {i in S}: q2[i] := q2[i] + (if i = m then card(B) else 0);
select child node: {first(B union F)};
set at root node: q3 := {last(S)};
set at child node: q3 := {m} union q3;
select parent node: smallest v[m];
param at root node: q4 := card(F);
param at child node: q4 := q4 + w[m];
bound at child node: Z - card(F) * max {i in F} abs(v[i]);
bound at parent node: Z - sum {i in F} max(v[i], 0);
select parent node: largest card(B);
select child node: {i in F: i > m};
data;
param: S: w v :=
  B 24 2.000000000000   c 6 1.000000000002   k 20 3.000000000001   i 13 1.000000000000   e 24 3.000000000001;
