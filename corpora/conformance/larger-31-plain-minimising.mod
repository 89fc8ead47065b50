# Rules 7.5, 7.6: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
minimize Z: -(sum {i in T} v[i] + 1);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
subject to Enough: card(T) >= 2;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select parent node: smallest 1 / (card(B) - 2);
select child node: {last({i in S: w[i] > v[i]} union F)};
prune at child node: {i in F: w[i] > Room.slack};
prune at child node: {i in F: w[i] > Room.slack};
data;
param: S: w v :=
  13 2 2.000000000000   10 1 2.000000000000   7 1 1.000000000002   6 1 2.000000000000   1 2 2.000000000000   8 2 1.000000000001
  11 2 2.000000000000   9 2 3.000000000000   3 2 3.000000000002   12 3 1.000000000000   4 1 1.000000000001;
