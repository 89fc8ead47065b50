param n; param m; param worth {1..n}; param uses {1..m, 1..n}; param room {1..m};

var_set Taken within 1..n;
maximize Value: sum {j in Taken} worth[j];
s.t. Fits: max {r in 1..m} (sum {j in Taken} uses[r, j] - room[r]) <= 0;
