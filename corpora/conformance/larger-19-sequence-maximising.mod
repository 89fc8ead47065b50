# Rules 7.5, 7.6: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T sequence maxlen 4 within S;
maximize Z: (sum {i in T} v[i]);
subject to Room: sum {i in T} w[i] <= 0.7 * sum {i in S} w[i];
subject to Enough: card(T) >= 2;
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select child node: {last({i in S: w[i] > v[i]} union F)};
prune at child node: if card(B) >= 3 then {first(F union B)};
select child node: {i in F: v[i] < card(F)};
select child node: {i in F: w[i] >= Room.slack};
data;
param: S: w v :=
  13 0.7 10   8 1.5 16   4 1.4 7   11 0.7 24   9 0.2 19   3 1.9 19;
