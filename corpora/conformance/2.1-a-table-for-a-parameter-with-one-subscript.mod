# Rule 2.1: a table for a parameter with one subscript.
set S := {'a', 'b'};
param c {S};
var_set T within S;
maximize Z: sum {i in T} c[i];
data;
param c: a b := 1 2;
