# Rule 6: the synonyms of the directive words.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i;
enumerate T: build_set B, free_set F;
param at first node: d := 0;
update at new node: d := d + 1;
fathom at new node: d >= 2;
select parent node: highest d;
