# Rule 7.6: keys that differ beyond the digits of a double.
var_set T within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
bound at child node: card(B) + card(F);
select parent node: smallest 1e20 + card(B);
