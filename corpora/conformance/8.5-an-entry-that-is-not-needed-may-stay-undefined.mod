# Rule 8.5: an entry that is not needed may stay undefined.
var_set T within 1..3;
var Wait {i in 1..3} = if i = 3 then Wait[3] else card(T);
maximize Z: Wait[1];
