# Rule 8.7: the model cannot sort a decision set.
var_set T within 1..3;
maximize Z: first(sort {i in T} -i);
