# Rule 8.5: a running value reads the entry before it.
param time {1..3} default 2;
param opens {i in 1..3} := 3 * (i - 1);
var_set Tour ordered within 1..3;
var Start {s in Tour} = if ord(s) = 1 then opens[s] else max(opens[s], Start[prev(s)] + time[prev(s)]);
minimize Z: Start[last(Tour)] + time[last(Tour)];
subject to All: card(Tour) = 3;
