# The multidimensional knapsack: the most valuable items that fit within every resource.
param n integer >= 0;
param m integer >= 0;
set ITEMS := 1..n;
set RESOURCES := 1..m;
param worth {ITEMS} >= 0;
param uses {RESOURCES, ITEMS} >= 0;
param room {RESOURCES} >= 0;

var_set Pack within ITEMS;

maximize Worth: sum {i in Pack} worth[i];
subject to Within_Room {r in RESOURCES}: sum {i in Pack} uses[r,i] <= room[r];
