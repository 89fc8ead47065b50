param n; param a {1..n, 1..n}; param b {1..n, 1..n};

var_set Put within 1..n cross 1..n;
minimize Cost: sum {(k, i) in Put, (l, j) in Put} a[k, l] * b[i, j];
s.t. Filled {k in 1..n}: card {(k, i) in Put} = 1;
s.t. Placed {i in 1..n}: exactly 1 {k in 1..n} ((k, i) in Put);
