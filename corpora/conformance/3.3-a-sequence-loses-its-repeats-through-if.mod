# Rule 3.3: a sequence loses its repeats through if.
var_set T sequence maxlen 3 within 1..3;
maximize Z: sum {i in (if card(T) > 0 then T else {1})} i;
