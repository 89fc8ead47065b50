# Rule 5.3: a subscript outside its indexing set.
set S := 1..3;
var_set T within S;
param w {i in 1..2} := 10 * i;
maximize Z: sum {i in T} w[i];
