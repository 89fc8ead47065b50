param n; param p; param dist {1..n, 1..n};

var_set Sites within 1..n;
var Walk {c in 1..n} = min {f in 1..n: f in Sites} dist[c, f];
minimize Total: sum {c in 1..n} Walk[c];
s.t. Count: card(Sites) <= p;
