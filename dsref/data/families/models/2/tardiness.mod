# Weighted tardiness on one machine: each job pays its penalty for each unit of time that it is late.
param n integer >= 1;
set JOBS := 1..n;
param duration {JOBS} >= 0;
param penalty {JOBS} >= 0;
param due {JOBS};

var_set Order ordered within JOBS;
var Done {j in Order} = duration[j] + if j <> first(Order) then Done[prev(j)];

minimize Penalties: sum {j in Order} penalty[j] * (Done[j] less due[j]);
subject to Every_Job: JOBS within Order;
