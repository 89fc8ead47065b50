# The salesman with time windows: the least driving that starts each stop within its window. Waiting is free.
param n integer >= 1;
set STOPS := 1..n;
param travel {STOPS, STOPS} >= 0;
param opens {STOPS} >= 0;
param closes {STOPS} >= 0;

var_set Tour circular within STOPS;
var Served {s in Tour} = if s = 1 then opens[1] else max(opens[s], Served[prev(s)] + travel[prev(s), s]);

minimize Driving: sum {s in Tour} travel[s, next(s)];
subject to Every_Stop: STOPS within Tour;
subject to Depot_First: first(Tour) = 1;
subject to Window {s in Tour}: Served[s] <= closes[s];
subject to Back_In_Time: Served[last(Tour)] + travel[last(Tour), 1] <= closes[1];
