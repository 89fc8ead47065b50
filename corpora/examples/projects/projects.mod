# A subproblem as a bound: choose projects under several budgets, bounded at each node by a linear programme.

set PROJECTS;
set YEARS;
param gain {PROJECTS} >= 0;
param cost {PROJECTS, YEARS} >= 0;
param budget {YEARS} >= 0;

var_set Funded within PROJECTS;
maximize Gain: sum {p in Funded} gain[p];
subject to Budget {y in YEARS}: sum {p in Funded} cost[p, y] <= budget[y];
