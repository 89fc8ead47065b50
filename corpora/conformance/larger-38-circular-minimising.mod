# Rules 7.5, 7.6, 7.7, 8.4: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T circular within S;
minimize Z: -(sum {i in T} v[i] / ord(i) + 1);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
free at root node: {i in S: card(B) < 4 and (card(B) = 0 or ord(i, S) >= ord(last(B), S) - 2)};
bound at child node: Z - sum {i in F} abs(v[i]);
bound at parent node: Z - card(F) * max {i in F} abs(v[i]);
do at child node { let q4 := 0; for {i in F} { if q4 > Room.slack then break; let q4 := q4 + w[i]; } }
prune at parent node: if card(B) >= 2 then {i in F: v[i] >= Room.slack};
param at root node: q5 := card(F);
param at child node: q5 := q5 + w[m];
select parent node: largest Room.slack;
select child node: arg max {i in {i in S: w[i] > v[i]} union F} w[i];
data;
param: S: w v :=
  4 9 2.000000000002   2 21 1.000000000001   9 4 1.000000000001   1 18 3.000000000001   6 16 3.000000000001   7 4 1.000000000000
  3 13 1.000000000000   13 4 3.000000000001;
