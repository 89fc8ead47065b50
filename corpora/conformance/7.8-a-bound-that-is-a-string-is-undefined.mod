# Rule 7.8: a bound that is a string is undefined.
var_set T ordered within {'a', 'b'};
maximize Z: card(T);
enumerate T: build_set B, free_set F;
bound at child node: last(B);
