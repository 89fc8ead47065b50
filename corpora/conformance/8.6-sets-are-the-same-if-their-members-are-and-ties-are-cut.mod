# Rule 8.6: sets are the same if their members are, and ties are cut.
var_set T ordered within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
dominate at child node: same B;
