# Rule 7.6: a third key breaks the ties of two.
var_set T within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
bound at child node: 3;
select parent node: largest 1;
select parent node: smallest 2;
select parent node: smallest card(B);
