# Rule 5.5: an objective that is never defined.
set S := 1..3;
var_set T ordered within S;
maximize Z: member(4, T);
