# Rule 1.2: names are case-sensitive.
set S := 1..3;
var_set T within S;
param a := 1;
param A := 10;
maximize Z: (A - a) * card(T);
