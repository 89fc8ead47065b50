param n; param m; param time {1..n, 1..m};

var_set Line ordered within 1..n;
var End {q in 1..n, k in 1..m} = time[member(q, Line), k] + max(if q > 1 then End[q - 1, k], if k > 1 then End[q, k - 1]);
minimize Makespan: End[n, m];
s.t. All: card(Line) = n;
