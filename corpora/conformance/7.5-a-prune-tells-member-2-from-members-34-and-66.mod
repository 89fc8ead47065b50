# Rule 7.5: a prune tells member 2 from members 34 and 66.
var_set T within 1..70;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 2;
enumerate T: build_set B, free_set F;
prune at child node: if card(B) = 0 then {i in F: i <= 6 or i mod 3 = 2} else {i in F: i < last(B) or i > last(B) + 1};
fathom at child node: card(B) = 2;
