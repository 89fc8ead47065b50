# The travelling salesman: the shortest round through every city.
set CITIES;
param Home symbolic in CITIES;
set LINKS within {i in CITIES, j in CITIES: i <> j};
param cost {LINKS};
param leg {i in CITIES, j in CITIES} := if i = j then 0 else cost[i,j];
param coord_x {CITIES};  # for the map only
param coord_y {CITIES};

var_set Tour circular within CITIES;
minimize Length: sum {c in Tour} leg[c, next(c)];
subject to Everywhere: CITIES within Tour;
subject to From_Home: first(Tour) = Home;
