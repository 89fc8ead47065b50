param m; param n; param price {1..n}; set COVERS {1..m};

var_set Bought within 1..n;
minimize Cost: sum {c in 1..n: c in Bought} price[c];
s.t. Hit {r in 1..m}: card(COVERS[r] inter Bought) >= 1;
