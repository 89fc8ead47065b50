# Rule 4.7: the slack of an indexed constraint.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
subject to K {k in S}: k >= card(T);
enumerate T: build_set B, free_set F;
fathom at child node: K[2].slack = 0;
