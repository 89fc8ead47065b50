param m; param n; param fixed {1..m}; param serve {1..n, 1..m};

var_set Clients {1..m} within 1..n;
minimize Total: sum {f in 1..m} (sum {c in Clients[f]} serve[c, f] + if card(Clients[f]) > 0 then fixed[f]);
s.t. Served {c in 1..n}: exists {f in 1..m} c in Clients[f];
