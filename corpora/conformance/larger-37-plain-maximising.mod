# Rules 7.5, 7.6, 7.7, 8.4: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i] - max {i in S} v[i]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
free at child node: {i in S: card(B) < 4 and (card(B) = 0 or ord(i, S) >= ord(last(B), S) - 2)};
prune at child node: {i in F: w[i] > Room.slack};
free at root node: {i in S: card(B) < 4 and (card(B) = 0 or ord(i, S) >= ord(last(B), S) - 2)};
bound at child node: Z + sum {i in F} max(v[i], 0);
fathom at parent node: Room.slack < 0;
do at child node { let q6 := 0; for {i in F} { if q6 > Room.slack then break; let q6 := q6 + w[i]; } }
select child node: arg max {i in B union F} w[i];
set at root node: q7 := {last(S)};
set at child node: q7 := {m} union q7;
select parent node: smallest w[last(q7)] + card(q7);
data;
param: S: w v :=
  L 1 1   k 2 3   H 3 1   B 3 3   F 1 2   c 3 3
  J 1 1;
