param n; param m; param route {1..n, 1..m}; param time {1..n, 1..m};

var_set Line {1..m} ordered within 1..n;
var End {j in 1..n, k in 1..m} >= time[j, k];
var Span >= 0;
minimize Makespan: Span;
s.t. All {k in 1..m}: card(Line[k]) = n;
s.t. Done {j in 1..n}: Span >= End[j, route[j, m]];
s.t. Steps {j in 1..n, s in 1..m - 1}: End[j, route[j, s + 1]] - time[j, route[j, s + 1]] >= End[j, route[j, s]];
s.t. Turn {k in 1..m, j in Line[k]: ord(j) > 1}: End[j, k] - time[j, k] >= End[prev(j), k];
