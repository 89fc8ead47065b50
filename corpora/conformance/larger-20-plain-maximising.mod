# Rules 7.1, 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.5 * sum {i in S} w[i];
enumerate T: build_set B := {last(S), first(S)}, free_set F, add_set A, drop_set D, branch_member m;
param at child node: q1 := sum {i in F} w[i];
select parent node: smallest v[m];
free at root node: {i in S: w[i] <= Room.slack};
param at root node: q3 := card(F);
param at child node: q3 := q3 + w[m];
select parent node: smallest q3;
select child node: arg min {i in F union B} w[i];
param at child node: q5 := Room.slack;
free at child node: F union {first(S)};
fathom at child node: Room.slack < 0;
data;
param: S: w v :=
  5 6 -4   11 13 -6   7 4 8   10 20 -6   8 10 -5   4 21 8
  1 1 2   12 10 6   13 22 -5   6 18 -1   3 21 -2;
