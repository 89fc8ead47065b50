param m; param n; param price {1..n}; set COVERS {1..m};

var_set Spared within 1..n;
minimize Cost: sum {c in 1..n diff Spared} price[c];
s.t. Hit: not exists {r in 1..m} COVERS[r] within Spared;
