# Rule 2.1: a member that is listed twice.
set S;
var_set T within S;
data;
set S := a b a;
