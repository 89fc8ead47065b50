# Rule 5.3: undefined and false is false.
set S := 1..3;
var_set T ordered within S;
maximize Z: sum {i in T} i;
subject to K: not (first(T) = 1 and card(T) > 0);
