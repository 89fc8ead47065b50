# Uncapacitated facility location: pay for the sites that are opened, and serve each customer from its cheapest.
param m integer >= 1;
param n integer >= 0;
set SITES := 1..m;
set CUSTOMERS := 1..n;
param fixed {SITES} >= 0;
param serve {CUSTOMERS, SITES} >= 0;

var_set Opened within SITES;

minimize Cost: sum {s in Opened} fixed[s] + sum {c in CUSTOMERS} min {s in Opened} serve[c,s];
