# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T ordered within S;
maximize Z: (sum {i in T} (v[i] - ord(i) / 4) - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select child node: {first({i in S: w[i] > v[i]} union F)};
param at root node: q2 := card(F);
param at child node: q2 := q2 + (if m in B then 1 else -2);
select parent node: smallest v[m];
select child node: arg max {i in F} v[i];
free at root node: S diff {last(S)};
select parent node: smallest Z;
set at root node: q6 := {last(S)};
set at child node: q6 := {m} union q6;
select parent node: smallest v[m];
data;
param: S: w v :=
  4 1.4 2   9 0.5 1   3 0.1 1   5 1.7 3   1 0.5 1;
