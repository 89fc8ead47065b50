param n; param duration {1..n}; param due {1..n}; param penalty {1..n};

var_set Line ordered within 1..n;
minimize Cost: sum {k in 1..n} penalty[member(k, Line)]
    * max(0, sum {l in 1..k} duration[member(l, Line)] - due[member(k, Line)]);
s.t. All: card(Line) = n;
