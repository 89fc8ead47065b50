# Rule 3.2: a strict bound on the length takes one away.
var_set T sequence within 1..2;
maximize Z: card(T);
subject to Short: card(T) < 3;
