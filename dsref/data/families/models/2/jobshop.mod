# The job shop: a queue for each machine, so that the last job ends soonest. Each job has its own route.
param n integer >= 1;
param m integer >= 1;
set JOBS := 1..n;
set MACHINES := 1..m;
param route {JOBS, 1..m} in MACHINES;
param time {JOBS, MACHINES} >= 0;
check {j in JOBS}: alldiff {s in 1..m} route[j,s];
param came_from {j in JOBS, k in MACHINES} := sum {s in 2..m: route[j,s] = k} route[j,s-1];  # 0 for none

var_set Queue {MACHINES} ordered within JOBS;
var Done {k in MACHINES, j in Queue[k]} = time[j,k] + max(
    if came_from[j,k] > 0 then Done[came_from[j,k], j],
    if j <> first(Queue[k]) then Done[k, prev(j)]);

minimize Makespan: max {j in JOBS} Done[route[j,m], j];
subject to Every_Job {k in MACHINES}: JOBS within Queue[k];
