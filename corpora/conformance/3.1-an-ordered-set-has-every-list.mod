# Rule 3.1: an ordered set has every list.
set S := 1..3;
var_set T ordered within S;
maximize Z: sum {i in T} i;
