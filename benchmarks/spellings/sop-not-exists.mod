param n; param cost {1..n, 1..n};

var_set Steps circular within 1..n;
minimize Total: sum {t in Steps: t <> n} cost[t, next(t)];
s.t. All: Steps = 1..n;
s.t. Start: first(Steps) = 1;
s.t. Finish: next(n, Steps) = 1;
s.t. Before: not exists {i in Steps, j in Steps: cost[i, j] = -1} ord(i) < ord(j);
