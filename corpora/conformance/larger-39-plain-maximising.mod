# Rules 7.5, 7.6, 7.7, 8.4: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
subject to Enough: card(T) >= 1;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select parent node: largest 1 / (card(B) - 2);
set at root node: q2 := {last(S)};
set at child node: q2 := {m} union q2;
select parent node: largest w[last(q2)] + card(q2);
do at child node { let q3 := 0; for {i in F} { if q3 > Room.slack then break; let q3 := q3 + w[i]; } }
select child node: {first(F union B)};
fathom at child node: card(B) >= 2 and Room.slack >= sum {i in F} w[i];
select parent node: smallest card(B);
data;
param: S: w v :=
  m5 3 2.000000000001   m10 3 1.000000000002   m3 2 2.000000000001   m7 1 3.000000000002   m6 3 3.000000000002   m12 3 2.000000000002
  m8 2 1.000000000001   m4 2 1.000000000001   m13 2 2.000000000002   m9 3 2.000000000001;
