# Rule 3.2: a bound on another set is none on the sequence.
var_set T sequence maxlen 2 within 1..1;
var_set U sequence maxlen 2 within 1..1;
maximize Z: card(T) + card(U);
subject to Short: card(U) <= 1;
subject to Placed {u in U}: (ord(u), u) in {(1, 1)};
