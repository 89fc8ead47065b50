# Rule 3.2: a bound on the length under or is none.
var_set T sequence within 1..2;
subject to K: card(T) <= 2 or 1 in T;
