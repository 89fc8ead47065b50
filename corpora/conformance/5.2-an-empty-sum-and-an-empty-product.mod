# Rule 5.2: an empty sum and an empty product.
set S := 1..3;
var_set T within S;
minimize Z: sum {i in T} i + 5 * prod {i in T} (i + 1);
