# Rule 7.10: a bound that ties is kept when all optima are listed, in minimising too.
param w {i in 1..5} := 1 + i mod 2;
var_set T within 1..5;
minimize Z: sum {i in T} w[i];
subject to K: sum {i in T} w[i] >= 2;
enumerate T: build_set B, free_set F;
bound at child node: Z + min {i in F} w[i];
