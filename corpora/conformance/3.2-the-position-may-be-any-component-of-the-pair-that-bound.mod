# Rule 3.2: the position may be any component of the pair that bounds the length.
set OK := {('a', 1), ('b', 2), ('a', 3)};
var_set T sequence within {'a', 'b'};
maximize Z: card(T);
subject to K {p in T}: (p, ord(p)) in OK;
