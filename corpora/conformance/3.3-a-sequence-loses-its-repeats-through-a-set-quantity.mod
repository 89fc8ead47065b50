# Rule 3.3: a sequence loses its repeats through a set quantity.
var_set T sequence maxlen 3 within 1..2;
maximize Z: min(card(T), 2);
enumerate T: build_set B, free_set F;
set at child node: Seen := B;
fathom at child node: card(Seen) >= 2;
