# Rule 1.2: comments of both kinds.
set S := 1..3;
var_set T within S;
/* maximize Y: 0;
*/ maximize Z: sum {i in T} i;  # subject to K: card(T) = 0;
