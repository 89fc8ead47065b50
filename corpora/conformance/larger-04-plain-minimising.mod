# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i] - max {i in S} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
prune at child node: if card(B) >= 2 then {first(B union F)};
select child node: {first(S diff B)};
select child node: {first(F)};
set at child node: q4 := {i in F: w[i] <= Room.slack / 2};
bound at parent node: Z - sum {i in F} max(v[i], 0);
fathom at child node: Room.slack < 0;
set at child node: q6 := {i in F: w[i] <= Room.slack / 2};
bound at parent node: Z - card(F) * max {i in F} abs(v[i]);
select child node: {first(F symdiff {first(S)})};
data;
param: S: w v :=
  L 2.000000000002 1.000000000002   g 1.000000000000 2.000000000001   D 3.000000000002 1.000000000001   m 1.000000000001 1.000000000000   c 1.000000000000 1.000000000001   a 3.000000000001 2.000000000002
  e 1.000000000002 3.000000000000   F 1.000000000000 1.000000000002   B 2.000000000000 1.000000000000   i 3.000000000000 2.000000000002   J 1.000000000001 2.000000000002;
