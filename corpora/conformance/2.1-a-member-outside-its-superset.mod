# Rule 2.1: a member outside its superset.
set S within 1..3;
var_set T within S;
data;
set S := 1 4;
