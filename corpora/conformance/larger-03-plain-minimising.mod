# Rules 7.1, 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B := {last(S), first(S)}, free_set F, add_set A, drop_set D, branch_member m;
param at child node {i in F}: q1[i] := v[i] - w[i] / card(F);
free at child node: {i in S: card(B) < 4 and (card(B) = 0 or ord(i, S) >= ord(last(B), S) - 2)};
select child node: {first(F symdiff {first(S)})};
prune at parent node: if card(B) >= 3 then {last(B union F)};
select parent node: smallest 1 / (card(B) - 2);
select child node: {first({i in S: w[i] > v[i]} union F)};
data;
param: S: w v :=
  m6 2.000000000001 1   m4 2.000000000002 8   m11 1.000000000000 3   m5 3.000000000000 -4   m13 1.000000000001 7;
