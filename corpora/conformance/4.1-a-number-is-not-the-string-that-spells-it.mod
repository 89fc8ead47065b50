# Rule 4.1: a number is not the string that spells it.
param name symbolic := '2';
var_set T within 1..3;
maximize Z: sum {i in T} i;
subject to One: card(T) = 1;
subject to Not_Three {i in T}: i <= 2 or i - 1 = name;
