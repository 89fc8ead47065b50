# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T ordered within S;
minimize Z: -(sum {i in T} (v[i] - ord(i) / 4));
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
prune at child node: if card(B) >= 3 then {first(F union B)};
param at root node: q2 := card(F);
param at child node: q2 := q2 + v[m] / 3;
select child node: {i in F: w[i] > card(F)};
select parent node: largest q2;
bound at child node: Z - sum {i in F} max(v[i], 0);
prune at parent node: {i in F: w[i] > Room.slack};
data;
param: S: w v :=
  m4 1 2   m2 2 -3   m5 3 9   m11 3 6   m9 1 1   m1 3 -5
  m12 3 9   m10 2 8;
