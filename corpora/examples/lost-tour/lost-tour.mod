# Why dsref solves everything twice. These directives make the mistake of section 4 of Bisschop and Fourer's
# paper: their bound looks right, the search ends with a proof, and the proof is wrong.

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
