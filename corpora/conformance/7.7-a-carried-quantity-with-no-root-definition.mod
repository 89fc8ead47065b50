# Rule 7.7: a carried quantity with no root definition.
var_set T within 1..3;
enumerate T: build_set B, free_set F;
param at child node: depth := depth + 1;
