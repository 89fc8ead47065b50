# Rule 4.2: next takes a step.
set S := 1..3;
var_set T ordered within S;
maximize Z: next(first(T), T, 2) - first(T);
