# Rule 8.5: a sequence's members cannot index a running value.
var_set T sequence maxlen 3 within 1..2;
var Load {i in T} = i + if ord(i) > 1 then Load[prev(i)];
maximize Z: Load[last(T)];
