# Rule 5.3: undefined or true is true.
set S := 1..3;
var_set T ordered within S;
maximize Z: sum {i in T} i;
subject to K: member(3, T) = 1 or card(T) < 3;
