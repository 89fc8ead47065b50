# Rule 4.1: arg min does not reach over a sum.
set Best := arg min {i in 1..3} i - 2 * i;
var_set T within Best;
maximize Z: card(T);
