# Rule 1.2: directive words are ordinary names elsewhere.
set S := 1..3;
var_set T within S;
param free := 1;
param bound := 2;
param node := 3;
param sequence {i in S} := i;
maximize root: free + bound + node + sum {i in T} sequence[i];
