# Vehicle routing: rounds from depot 1 that serve every customer, each within a van's room. A van may stay at home.
param n integer >= 1;
param vans integer >= 1;
set STOPS := 1..n;
set CUSTOMERS := 2..n;
set VANS := 1..vans;
param room >= 0;
param demand {STOPS} >= 0;
param dist {STOPS, STOPS} >= 0;
param coord_x {STOPS};  # for the map only
param coord_y {STOPS};

var_set Round {VANS} circular within STOPS;

minimize Distance: sum {v in VANS, s in Round[v]} dist[s, next(s)];
subject to Depot_First {v in VANS}: first(Round[v]) = 1;
subject to Within_Room {v in VANS}: sum {s in Round[v]} demand[s] <= room;
subject to One_Van {c in CUSTOMERS}: exactly 1 {v in VANS} (c in Round[v]);
