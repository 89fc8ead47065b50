param n; param m; param worth {1..n}; param uses {1..m, 1..n}; param room {1..m};

var_set Behind within 1..n;
maximize Value: sum {j in 1..n} worth[j] - sum {j in Behind} worth[j];
s.t. Fits {r in 1..m}: sum {j in 1..n: j not in Behind} uses[r, j] <= room[r];
