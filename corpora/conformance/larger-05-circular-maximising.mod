# Rules 7.1, 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T circular within S;
maximize Z: (sum {i in T} (v[i] - ord(i) / 4) + 1);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
enumerate T: build_set B := {first(S)}, free_set F, add_set A, drop_set D, branch_member m;
param at root node: q1 := card(F);
param at child node: q1 := q1 + v[m] / 3;
bound at child node: Z + sum {i in F} abs(v[i]);
fathom at child node: card(B) >= 2 and card(F) < (sum {i in B} v[i]) / 7;
free at root node: F union {first(S)};
select child node: arg max {i in F} w[i];
select parent node: smallest q1;
param at child node {i in F}: q6[i] := v[i] - w[i] / card(F);
fathom at child node: Room.slack < 0;
data;
param: S: w v :=
  m 3 1.4   a 3 1.3   D 1 0.6   L 3 0.6   c 2 1.0   e 2 1.0
  k 3 0.2   i 2 0.5;
