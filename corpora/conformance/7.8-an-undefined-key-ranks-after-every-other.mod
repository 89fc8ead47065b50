# Rule 7.8: an undefined key ranks after every other.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 1;
enumerate T: build_set B, free_set F;
bound at parent node: 3;
select parent node: largest if card(B) = 0 then -Infinity else 1 / (card(B) - card(B));
