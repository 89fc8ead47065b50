# Rules 7.1, 7.5, 7.6: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T ordered within S;
minimize Z: -(sum {i in T} (v[i] - ord(i) / 4) - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B := {first(S)}, free_set F, add_set A, drop_set D, branch_member m;
select parent node: smallest 1 / (card(B) - 2);
free at root node: F union {first(S)};
free at child node: S diff {last(S)};
select child node: {last(F union B)};
data;
param: S: w v :=
  J 2 6   D 3 9   g 3 2   L 2 5   a 1 -5   H 2 -4
  k 1 9   e 3 3;
