# Rule 5.4: an undefined second set spoils the braces of a quantifier.
set N {1..2} := {1};
var_set T within 1..3;
maximize Z: card(T);
subject to K: exists {i in T, j in N[i]} j = 1;
