# The p-median: open p of the points, so that all have the least way to their nearest.
param n integer >= 1;
param p integer >= 1, <= n;
set POINTS := 1..n;
param dist {POINTS, POINTS} >= 0;

var_set Medians within POINTS;

minimize Distance: sum {c in POINTS} min {d in Medians} dist[c,d];
subject to How_Many: card(Medians) = p;
