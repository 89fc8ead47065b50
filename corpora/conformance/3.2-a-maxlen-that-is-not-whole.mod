# Rule 3.2: a maxlen that is not whole.
var_set T sequence maxlen 1.5 within 1..2;
maximize Z: card(T);
