param n; param travel {1..n, 1..n}; param opens {1..n}; param closes {1..n};

var_set Calls ordered within 2..n;
var At {c in 2..n} >= opens[c], <= closes[c];
minimize Length: travel[1, first(Calls)] + sum {c in Calls: ord(c) > 1} travel[prev(c), c] + travel[last(Calls), 1];
s.t. All {c in 2..n}: c in Calls;
s.t. Out: At[first(Calls)] >= opens[1] + travel[1, first(Calls)];
s.t. Turn: not exists {c in Calls: ord(c) > 1} At[c] < At[prev(c)] + travel[prev(c), c];
s.t. Back: At[last(Calls)] + travel[last(Calls), 1] <= closes[1];
