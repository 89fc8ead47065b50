# Rule 5.3: division by zero rules a choice out.
set S := 1..3;
var_set T within S;
maximize Z: 6 / (3 - card(T));
