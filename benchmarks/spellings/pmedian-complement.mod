param n; param p; param dist {1..n, 1..n};

var_set Shut within 1..n;
minimize Total: sum {c in 1..n} min {f in 1..n diff Shut} dist[c, f];
s.t. Count: card(Shut) = n - p;
