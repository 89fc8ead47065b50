param m; param n; param fixed {1..m}; param serve {1..n, 1..m};

var_set Shut within 1..m;
minimize Total: sum {f in 1..m: f not in Shut} fixed[f] + sum {c in 1..n} min {f in 1..m: f not in Shut} serve[c, f];
