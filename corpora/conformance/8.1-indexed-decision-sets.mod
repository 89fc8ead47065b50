# Rule 8.1: indexed decision sets.
var_set G {1..2} within 1..2;
maximize Z: sum {g in 1..2, i in G[g]} g * i;
subject to K: card(G[1] inter G[2]) = 0;
