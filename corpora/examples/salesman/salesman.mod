# A Python function in a bound: the travelling salesman, with a spanning tree over the cities that are left.

set CITIES;
param Home symbolic in CITIES;
param distance {CITIES, CITIES} >= 0;
param x {CITIES} default 0;  # for the map in --html
param y {CITIES} default 0;

var_set Tour circular within CITIES;
minimize Length: sum {c in Tour} distance[c, next(c)];
subject to Everywhere: CITIES within Tour;
subject to From_Home: first(Tour) = Home;
