param n; param vans; param room; param demand {1..n}; param dist {1..n, 1..n};

var_set Trip {1..vans} circular within 1..n;
var Aboard {v in 1..vans, c in Trip[v]} = if c = 1 then 0 else Aboard[v, prev(c)] + demand[c];
minimize Length: sum {v in 1..vans} sum {c in Trip[v]} dist[prev(c), c];
s.t. Home {v in 1..vans}: member(1, Trip[v]) = 1;
s.t. Fits {v in 1..vans, c in Trip[v]}: Aboard[v, c] <= room;
s.t. Once {c in 2..n}: sum {v in 1..vans} (if c in Trip[v] then 1) = 1;
