# Rule 4.7: a condition that is no comparison has no slack.
var_set T within 1..3;
subject to K: 1 in T;
enumerate T: build_set B, free_set F;
fathom at child node: K.slack < 0;
