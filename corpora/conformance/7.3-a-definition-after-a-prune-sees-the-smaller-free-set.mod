# Rule 7.3: a definition after a prune sees the smaller free set.
var_set T ordered within 1..4;
maximize Z: card(T);
subject to Never: card(T inter {3, 4}) = 0;
enumerate T: build_set B, free_set F;
prune at child node: {3, 4};
param at child node: left := card(F);
bound at child node: card(B) + left;
