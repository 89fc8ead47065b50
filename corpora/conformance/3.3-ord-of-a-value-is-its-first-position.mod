# Rule 3.3: ord of a value is its first position.
set S := 1..3;
var_set T sequence maxlen 3 within S;
maximize Z: sum {p in T} (ord(p) - ord(p + 0, T));
