# Rule 8.5: an entry that needs itself is undefined, even if it would add nothing.
var_set T within 1..3;
var Wait {i in 1..3} = if i in T then Wait[i mod 3 + 1] else 0;
maximize Z: card(T) + Wait[1];
