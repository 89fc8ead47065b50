# Rule 7.10: in a list of the optimal solutions, an infinitely bad bound cuts with no incumbent.
var_set T within 1..3;
maximize Z: card(T);
subject to All: card(T) = 3;
enumerate T: build_set B, free_set F;
bound at child node: if card(B) + card(F) < 3 then -Infinity else 3;
