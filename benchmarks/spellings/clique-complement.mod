param n; set EDGES dimen 2;

var_set Outside within 1..n;
maximize Members: n - card(Outside);
s.t. Linked {u in 1..n, v in u + 1..n: (u, v) not in EDGES}: u in Outside or v in Outside;
