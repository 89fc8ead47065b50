# Rule 7.6: keys that differ in the twentieth digit.
var_set T within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
bound at child node: 3;
select parent node: smallest 1 + card(B) / 1e20;
