# Rule 5.3: if needs only the branch that it takes.
set S := 1..3;
var_set T ordered within S;
maximize Z: if card(T) = 0 then 4 else first(T);
