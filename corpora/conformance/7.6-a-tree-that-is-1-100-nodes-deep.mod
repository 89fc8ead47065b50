# Rule 7.6: a tree that is 1,100 nodes deep.
var_set T sequence maxlen 1100 within {'a'};
maximize Z: card(T);
