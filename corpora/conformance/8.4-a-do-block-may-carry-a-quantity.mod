# Rule 8.4: a do block may carry a quantity.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
param at root node: t := 1;
do at child node {
    repeat { let t := 2 * t; break; }
}
fathom at child node: t = 4;
