# Rule 7.7: a selection sees a derived set afresh.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 1 and 3 not in T;
enumerate T: build_set B, free_set F;
set at child node: Top := arg max {i in F} i;
fathom at child node: card(B) = 1;
bound at parent node: 2;
select child node: Top;
