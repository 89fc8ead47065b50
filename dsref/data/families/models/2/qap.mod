# Quadratic assignment: a unit for each place. Two places cost their entry in a, times that of their units in b.
param n integer >= 1;
param a {1..n, 1..n};
param b {1..n, 1..n};

var_set Layout ordered within 1..n;  # the unit at each place

minimize Cost: sum {u in Layout, v in Layout} a[ord(u), ord(v)] * b[u,v];
subject to Every_Unit: card(Layout) = n;
