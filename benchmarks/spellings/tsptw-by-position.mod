param n; param travel {1..n, 1..n}; param opens {1..n}; param closes {1..n};

var_set Route ordered within 1..n;
var Clock {k in 1..card(Route)} = if k = 1 then opens[1]
    else max(opens[member(k, Route)], Clock[k - 1] + travel[member(k - 1, Route), member(k, Route)]);
minimize Length: sum {k in 1..n - 1} travel[member(k, Route), member(k + 1, Route)] + travel[member(n, Route), 1];
s.t. All: card(Route) = n;
s.t. Start: member(1, Route) = 1;
s.t. Open {k in 1..n}: Clock[k] <= closes[member(k, Route)];
s.t. Back: Clock[n] + travel[member(n, Route), 1] <= closes[1];
