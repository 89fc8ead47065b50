# Rule 7.6: each selection sees the whole free set.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 1;
enumerate T: build_set B, free_set F;
bound at parent node: 3;
select child node: {2, 3};
select child node: arg min {i in F} i;
