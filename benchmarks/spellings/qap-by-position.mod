param n; param a {1..n, 1..n}; param b {1..n, 1..n};

var_set Row ordered within 1..n;
minimize Cost: sum {k in 1..n, l in 1..n} a[k, l] * b[member(k, Row), member(l, Row)];
s.t. All: 1..n within Row;
