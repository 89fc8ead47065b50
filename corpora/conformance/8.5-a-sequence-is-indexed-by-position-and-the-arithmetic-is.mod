# Rule 8.5: a sequence is indexed by position, and the arithmetic is exact.
var_set T sequence maxlen 3 within 0..1;
var Level {k in 1..card(T)} = (member(k, T) + if k > 1 then Level[k - 1]) / 2;
maximize Z: Level[card(T)];
