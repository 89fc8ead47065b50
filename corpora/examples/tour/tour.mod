# A budgeted tour: see as many towns as a day's driving allows, and be back by night.

set TOWNS;
param Start symbolic in TOWNS;
set ROADS within {a in TOWNS, b in TOWNS: a <> b};
param hours {ROADS} > 0;
param day > 0;

var_set Trip circular within TOWNS;
maximize Seen: card(Trip);
subject to From_Start: first(Trip) = Start;
subject to On_Roads {t in Trip}: (t, next(t)) in ROADS;
subject to In_Time: sum {t in Trip} hours[t, next(t)] <= day;

param x {TOWNS} default 0;  # for the map in --html
param y {TOWNS} default 0;
