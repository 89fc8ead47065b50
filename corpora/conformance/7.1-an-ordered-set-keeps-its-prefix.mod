# Rule 7.1: an ordered set keeps its prefix.
set S := 1..3;
var_set T ordered within S;
maximize Z: sum {i in T} i;
subject to K: first(T) = 2;
enumerate T: build_set B := {2}, free_set F;
