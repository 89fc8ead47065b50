# The permutation flow shop: one order of the jobs for all machines, so that the last job ends soonest.
param n integer >= 1;
param m integer >= 1;
set JOBS := 1..n;
set MACHINES := 1..m;
param time {JOBS, MACHINES} >= 0;

var_set Order ordered within JOBS;
var Done {j in Order, k in MACHINES} = time[j,k] + max(
    if k > 1 then Done[j,k-1],
    if j <> first(Order) then Done[prev(j),k]);

minimize Makespan: Done[last(Order), m];
subject to Every_Job: JOBS within Order;
