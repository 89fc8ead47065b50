# Rule 2.1: a default set and a defined one.
set A default {1, 2};
set B = A union {5};
var_set T within B;
maximize Z: sum {i in T} i;
