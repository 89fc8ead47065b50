param n; param m; param time {1..n, 1..m};

var_set Line ordered within 1..n;
var Begin {1..n, 1..m} >= 0;
minimize Makespan: max {j in 1..n} (Begin[j, m] + time[j, m]);
s.t. All: 1..n within Line;
s.t. Steps {j in 1..n, k in 1..m - 1}: Begin[j, k + 1] >= Begin[j, k] + time[j, k];
s.t. Turn {i in Line, j in Line, k in 1..m: ord(i) < ord(j)}: Begin[j, k] >= Begin[i, k] + time[i, k];
