# Rule 5.3: a string is no least or greatest.
var_set T ordered within {1, 'a'};
maximize Z: if 'a' in T then 2 else 1;
subject to One: card(T) = 1;
subject to Some: max {k in 1..1} member(k, T) > 0;
