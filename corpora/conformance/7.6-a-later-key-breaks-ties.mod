# Rule 7.6: a later key breaks ties.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: card(T) <= 1;
enumerate T: build_set B, free_set F;
bound at parent node: 3;
select parent node: largest 0;
select parent node: smallest card(B);
