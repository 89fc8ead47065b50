# Rule 8.1: each set has its own directives.
var_set G {1..2} within 1..2;
minimize Z: card(G[1]) + card(G[2]);
enumerate G {g in 1..2}: build_set B, free_set F;
prune at child node: {g};
