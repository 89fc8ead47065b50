# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T sequence maxlen 4 within S;
minimize Z: -(sum {i in T} (v[i] - ord(i) / 4) - max {i in S} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
set at child node: q1 := {i in F: w[i] <= Room.slack / 2};
bound at child node: Z - sum {i in F} 2 * abs(v[i]);
set at root node: q2 := {last(S)};
set at child node: q2 := {m} union q2;
prune at child node: if card(B) >= 2 then arg min {i in F symdiff {first(S)}} w[i];
param at child node: q3 := sum {i in F} v[i];
bound at parent node: Z - card(F) * max {i in F} abs(v[i]);
set at child node: q4 := {i in F: w[i] <= Room.slack / 2};
prune at parent node: if card(B) >= 3 then {first(q4)};
select child node: {i in F: i > m};
param at child node: q6 := card(q4);
select child node: {i in F: i < m};
param at child node: q7 := sum {i in F} v[i];
select parent node: largest v[m];
data;
param: S: w v :=
  m7 1.5 1   m5 0.8 12   m6 1.0 1   m8 0.7 4   m10 1.5 23   m11 1.3 7;
