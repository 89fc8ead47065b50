# Rule 4.2: a dummy remembers its set of data.
set S := 1..3;
var_set T within S;
set D circular := {30, 10, 20};
maximize Z: sum {d in D: ord(d) in T} (next(d) - d);
