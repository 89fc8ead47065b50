# Rule 8.6: a later node outdoes an earlier one in the only ranked term.
param c {i in 1..5, j in 1..5} := (i * 7 + j * j * 3) mod 10;
var_set T ordered within 1..5;
minimize Z: sum {i in T: i <> last(T)} c[i, next(i)];
subject to All: card(T) = 5;
enumerate T: build_set B, free_set F;
dominate at child node: same F, same last(B), smaller Z;
select parent node: smallest card(B);
