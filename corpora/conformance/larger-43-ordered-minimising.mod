# Rules 7.5, 7.6, 7.7, 8.4, 8.6: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T ordered within S;
minimize Z: -(sum {i in T} (v[i] - ord(i) / 4) - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
free at child node: {i in S: card(B) < 4 and (card(B) = 0 or ord(i, S) >= ord(last(B), S) - 2)};
dominate at child node: same F, smaller Z, larger Room.slack;
bound at child node: Z - card(F) * max {i in F} abs(v[i]);
dominate at child node: same F, smaller Z, larger Room.slack;
param at child node {i in F}: q5[i] := v[i] - w[i] / card(F);
bound at child node: Z - sum {i in F} max(v[i], 0);
do at child node { let q6 := 0; for {i in F} { if q6 > Room.slack then break; let q6 := q6 + w[i]; } }
select parent node: largest v[m];
data;
param: S: w v :=
  8 1.000000000002 1.000000000002   3 1.000000000002 2.000000000002   2 1.000000000001 2.000000000000   13 3.000000000002 1.000000000000   11 3.000000000002 1.000000000000   6 1.000000000001 1.000000000001
  4 1.000000000001 3.000000000000   1 1.000000000001 3.000000000002;
