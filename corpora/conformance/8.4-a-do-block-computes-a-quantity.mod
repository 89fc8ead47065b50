# Rule 8.4: a do block computes a quantity.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
do at child node {
    let t := 0;
    for {i in B} {
        if i = 1 then continue;
        let t := t + i;
    }
}
fathom at child node: t = 2;
