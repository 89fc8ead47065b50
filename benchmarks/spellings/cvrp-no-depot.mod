param n; param vans; param room; param demand {1..n}; param dist {1..n, 1..n};

var_set Calls {1..vans} ordered within 2..n;
minimize Length: sum {v in 1..vans: card(Calls[v]) > 0} (dist[1, first(Calls[v])]
    + sum {c in Calls[v]: c <> last(Calls[v])} dist[c, next(c)] + dist[last(Calls[v]), 1]);
s.t. Fits {v in 1..vans}: sum {c in Calls[v]} demand[c] <= room;
s.t. Once {c in 2..n}: card {v in 1..vans: c in Calls[v]} = 1;
