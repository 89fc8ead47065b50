# Rule 7.8: an undefined definition does not leave the parent's value.
var_set T within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
param at child node: q := 1 / (1 - card(B));
fathom at child node: card(B) = 1 and q = 1;
