# Location: open a given number of depots so that customers travel least to the nearest one.

set PLACES;
param depots integer > 0;
param distance {PLACES, PLACES} >= 0;

var_set Open within PLACES;
minimize Travel: sum {c in PLACES} min {d in Open} distance[c, d];
subject to Number: card(Open) = depots;
