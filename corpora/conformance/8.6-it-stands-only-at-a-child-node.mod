# Rule 8.6: it stands only at a child node.
var_set T ordered within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
dominate at parent node: same F;
