# Rule 3.3: a pair in a sequence of pairs carries its position.
var_set T sequence maxlen 2 within {(1, 2)};
maximize Z: sum {(i, j) in T} ord((i, j), T);
