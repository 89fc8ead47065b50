# Rule 7.2: an ordered set over 70 members.
var_set T ordered within 1..70;
maximize Z: first(T);
enumerate T: build_set B, free_set F;
prune at child node: if card(B) = 1 then {i in F: abs(i - last(B)) > 1};
fathom at child node: card(B) = 2;
