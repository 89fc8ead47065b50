# Rule 8.6: an undefined term neither cuts nor records.
var_set T ordered within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
dominate at child node: same F, smaller 1 / (card(B) - 2);
