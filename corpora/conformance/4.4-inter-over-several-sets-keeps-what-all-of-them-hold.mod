# Rule 4.4: inter over several sets keeps what all of them hold.
set N {i in 1..3} := i .. i + 3;
var_set T within inter {i in 1..3} N[i];
maximize Z: card(T);
