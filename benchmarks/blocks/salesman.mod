set CITIES;
param Home symbolic in CITIES;
param cost {CITIES, CITIES};

var_set Tour circular within CITIES;
minimize Length: sum {c in Tour} cost[c, next(c)];
subject to Everywhere: CITIES within Tour;
subject to From_Home: first(Tour) = Home;
