# Rules 7.5, 7.6, 7.7: a generated problem in which several features meet.
set S;
param w {S};
param v {S};
var_set T sequence maxlen 4 within S;
maximize Z: (sum {i in T} (v[i] - ord(i) / 4) - v[first(S)]);
subject to Room: sum {i in T} w[i] <= 0.4 * sum {i in S} w[i];
enumerate T: build_set B, free_set F, add_set A, drop_set D, branch_member m;
select child node: {first({i in S: w[i] > v[i]} union F)};
param at child node {i in F}: q2[i] := v[i] - w[i] / card(F);
bound at child node: Z + sum {i in F} 2 * abs(v[i]);
param at root node {i in S}: q3[i] := w[i];
param at child node {i in S}: q3[i] := q3[i] + (if i = m then card(B) else v[m] / 2);
select child node: {first(S diff B)};
data;
param: S: w v :=
  D 3 0.7   i 1 0.9   k 1 0.4   e 2 1.2   L 1 1.2   H 1 0.6;
