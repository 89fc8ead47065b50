# Rule 8.3: a block that meets an undefined value leaves none of its values.
var_set T within 1..3;
maximize Z: card(T);
enumerate T: build_set B, free_set F;
do at child node {
    let doomed := 1;
    let doomed := 0 / (1 - card(B));
}
fathom at child node: doomed = 1;
