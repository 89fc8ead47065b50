# Rule 7.9: an ordered search visits every value.
set S := 1..3;
var_set T ordered within S;
maximize Z: sum {i in T} i;
