# Rule 3.2: each indexed sequence has its own greatest length.
var_set T {1..2} sequence within 1..2;
maximize Z: card(T[1]) + card(T[2]);
subject to K {k in 1..2}: card(T[k]) <= k;
