# Rule 7.7: a directive after a prune sees a quantity as it was defined before it.
var_set T ordered within 1..4;
maximize Z: card(T);
subject to Never: card(T inter {3, 4}) = 0;
enumerate T: build_set B, free_set F;
param at child node: left := card(F);
prune at child node: {3, 4};
bound at child node: card(B) + left;
