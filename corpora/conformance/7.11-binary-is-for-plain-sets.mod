# Rule 7.11: binary is for plain sets.
var_set T ordered within 1..3;
enumerate T: build_set B, free_set F, binary;
