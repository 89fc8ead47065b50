# Assignment: give each task to a different worker, in the least total time.

set WORKERS;
set TASKS;
param minutes {WORKERS, TASKS} >= 0;

var_set Rota within WORKERS cross TASKS;
minimize Time: sum {(w, t) in Rota} minutes[w, t];
subject to Done {t in TASKS}: card {(w, t) in Rota} = 1;
subject to Spared {w in WORKERS}: card {(w, t) in Rota} <= 1;
