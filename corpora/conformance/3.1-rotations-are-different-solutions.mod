# Rule 3.1: rotations are different solutions.
set S := 1..3;
var_set T circular within S;
maximize Z: sum {i in T} i;
subject to K: card(T) = 3;
