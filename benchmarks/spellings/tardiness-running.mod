param n; param duration {1..n}; param due {1..n}; param penalty {1..n};

var_set Line ordered within 1..n;
var End {j in Line} = duration[j] + if ord(j) > 1 then End[prev(j)];
minimize Cost: sum {j in Line} penalty[j] * max(End[j] - due[j], 0);
s.t. All: 1..n within Line;
