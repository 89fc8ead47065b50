param n; param m; param route {1..n, 1..m}; param time {1..n, 1..m};

var_set Line {1..m} ordered within 1..n;
var Begin {1..n, 1..m} integer >= 0;
minimize Makespan: max {j in 1..n, k in 1..m} (Begin[j, k] + time[j, k]);
s.t. All {k in 1..m, j in 1..n}: j in Line[k];
s.t. Steps {j in 1..n, s in 2..m}: Begin[j, route[j, s - 1]] + time[j, route[j, s - 1]] <= Begin[j, route[j, s]];
s.t. Turn {k in 1..m, q in 1..n - 1}:
    Begin[member(q, Line[k]), k] + time[member(q, Line[k]), k] <= Begin[member(q + 1, Line[k]), k];
