# Rule 7.7: a child directive after a prune sees the value from before it.
var_set T within 1..3;
maximize Z: card(T);
subject to Never: 3 not in T;
enumerate T: build_set B, free_set F;
param at child node: left := card(F);
prune at child node: {3};
bound at child node: card(B) + left;
