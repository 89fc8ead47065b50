# Rule 3.1: the empty circle is allowed.
set S := 1..3;
var_set T circular within S;
minimize Z: sum {i in T} next(i);
