# Orienteering: the round from home that scores the most within a budget.
set CITIES;
param Home symbolic in CITIES;
set LINKS within {i in CITIES, j in CITIES: i <> j};
param cost {LINKS} >= 0;
param leg {i in CITIES, j in CITIES} := if i = j then 0 else cost[i,j];
param coord_x {CITIES};  # for the map only
param coord_y {CITIES};
param score {CITIES} >= 0;
param budget;

var_set Tour circular within CITIES;
maximize Total_Score: sum {c in Tour} score[c];
subject to Within_Budget: sum {c in Tour} leg[c, next(c)] <= budget;
subject to From_Home: first(Tour) = Home;
