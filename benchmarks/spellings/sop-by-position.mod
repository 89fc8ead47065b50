param n; param cost {1..n, 1..n};

var_set Steps ordered within 1..n;
minimize Total: sum {k in 2..card(Steps)} cost[member(k - 1, Steps), member(k, Steps)];
s.t. All: card(Steps) = n;
s.t. Ends: member(1, Steps) = 1 and member(n, Steps) = n;
s.t. Before {i in 1..n, j in 1..n: cost[i, j] = -1}: ord(j, Steps) + 1 <= ord(i, Steps);
