# Rule 4.5: a slice may have no new dummy.
var_set T within {(1, 2), (3, 4)};
maximize Z: sum {(1, 2) in T} 2 - card(T);
