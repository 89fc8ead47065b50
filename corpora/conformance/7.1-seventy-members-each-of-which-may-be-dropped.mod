# Rule 7.1: seventy members, each of which may be dropped.
var_set T within 1..70;
minimize Z: card(T);
subject to K: {1, 33, 66} within T;
enumerate T: build_set B := 1..70, free_set F;
prune at root node: {1, 33, 66};
select child node: {last(F)};
bound at parent node: card(B diff F);
