# Rule 3.2: positions in a set bound the length.
set OK := {(1, 1), (1, 2), (2, 1)};
var_set T sequence within 1..2;
maximize Z: sum {i in T} i;
subject to K {p in T}: (ord(p), p) in OK;
