# Rule 5.7: a missing entry that a condition keeps unread.
set S := 1..3;
var_set T within S;
param w {S};
maximize Z: sum {i in T: i <> 2} w[i];
data;
param w := 1 4  3 5;
