# Rule 3.1: one member follows itself.
set S := 1..3;
var_set T circular within S;
maximize Z: sum {i in T} (10 * i - next(i));
subject to K: card(T) = 1;
