# Rule 3.2: the positions of one sequence give no length to another.
var_set T sequence maxlen 2 within 1..1;
var_set U sequence maxlen 1 within 1..1;
maximize Z: card(T) + card(U);
subject to Placed {u in U}: (ord(u), u) in {(1, 1)} and u in T;
