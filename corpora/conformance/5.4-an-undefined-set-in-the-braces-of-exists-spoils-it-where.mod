# Rule 5.4: an undefined set in the braces of exists spoils it, wherever it comes.
set N {i in 1..2} := {i};
var_set T within 1..3;
maximize Z: card(T);
subject to Found: exists {k in 1..1, i in T, j in N[i]} j = 1;
