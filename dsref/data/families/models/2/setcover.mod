# Set covering: the cheapest columns that cover every row.
param m integer >= 0;
param n integer >= 0;
set ROWS := 1..m;
set COLUMNS := 1..n;
param price {COLUMNS} >= 0;
set COVERS {ROWS} within COLUMNS;

var_set Cover within COLUMNS;

minimize Price: sum {c in Cover} price[c];
subject to Covered {r in ROWS}: exists {c in COVERS[r]} c in Cover;
