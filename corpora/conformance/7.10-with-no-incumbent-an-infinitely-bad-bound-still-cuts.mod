# Rule 7.10: with no incumbent, an infinitely bad bound still cuts.
var_set T within 1..3;
maximize Z: card(T);
subject to Never: card(T) > 3;
enumerate T: build_set B, free_set F;
bound at child node: if card(B) > 0 then -Infinity else 3;
