# Rule 2.1: data as lists, with and without commas.
set S;
set P dimen 2;
set Q dimen 2;
param a {S};
param b {P};
param name symbolic;
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..5;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (card(S) = 4 and last(S) = 'x y' and member(2, S) = 10);
subject to K2: 2 in T ==> (a['p-1'] = -1.5 and a[10] = 200 and a[9] = 0.5 and a['x y'] = 3);
subject to K3: 3 in T ==> (member(2, P) = (2, 'b') and b[1, 'a'] = 4 and b[2, 'b'] = 5);
subject to K4: 4 in T ==> (card(Q) = 2 and (3, 4) in Q);
subject to K5: 5 in T ==> (name = "it's");
data;
set S := p-1, 10 9 'x y';
set P := (1, a) (2, b);
set Q := 1 2, 3 4;
param a := p-1 -1.5, 10 2e2  9 .5  "x y" +3;
param b := 1 a 4  2 b 5;
param name := 'it''s';
