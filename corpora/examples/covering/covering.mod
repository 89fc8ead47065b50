# Set covering: build the cheapest stations such that every district is within reach of one.

set SITES;
set DISTRICTS;
set REACH {SITES} within DISTRICTS;
param price {SITES} > 0;

var_set Built within SITES;
minimize Spend: sum {s in Built} price[s];
subject to Served {d in DISTRICTS}: exists {s in Built} d in REACH[s];
