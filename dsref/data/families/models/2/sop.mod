# Sequential ordering: the cheapest path from task 1 to task n through all the others, some of which must come first.
param n integer >= 1;
set TASKS := 1..n;
param cost {TASKS, TASKS} >= -1;  # -1 in row i and column j says that j comes before i
set EARLIER {i in TASKS} := {j in TASKS: cost[i,j] = -1};

var_set Route ordered within TASKS;

minimize Cost: sum {t in Route: t <> last(Route)} cost[t, next(t)];
subject to Every_Task: TASKS within Route;
subject to Start: first(Route) = 1;
subject to Finish: last(Route) = n;
subject to Order {i in TASKS, j in EARLIER[i]}: ord(j, Route) < ord(i, Route);
