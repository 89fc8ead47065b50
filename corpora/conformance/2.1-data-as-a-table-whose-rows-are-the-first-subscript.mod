# Rule 2.1: data as a table, whose rows are the first subscript.
param a {1..2, 1..3};
param b {1..2, 1..3};
param c {1..2, 1..3};
# Member k may be in T only if the k-th statement holds, and they all do.
var_set T within 1..3;
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> (a[1, 2] = 12 and a[2, 1] = 21 and a[2, 3] = 23);
subject to K2: 2 in T ==> (b[1, 2] = 12 and b[2, 1] = 21 and b[1, 3] = 13);
subject to K3: 3 in T ==> (c[1, 3] = 13 and c[2, 1] = 21 and c[2, 2] = 22);
data;
param a:  1  2  3 :=
       1 11 12 13
       2 21 22 23;
param b (tr): 1  2 :=
           1 11 21
           2 12 22
           3 13 23;
param c: 2 1 := 2 22 21  1 12 11
       : 3   := 1 13     2 23;
