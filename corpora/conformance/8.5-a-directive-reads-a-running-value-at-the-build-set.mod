# Rule 8.5: a directive reads a running value at the build set.
var_set T ordered within 1..4;
var Load {i in T} = i + if ord(i) > 1 then Load[prev(i)];
maximize Z: card(T);
subject to K {i in T}: Load[i] <= 4;
enumerate T: build_set B, free_set F;
fathom at child node: card(B) > 0 and Load[last(B)] >= 4;
