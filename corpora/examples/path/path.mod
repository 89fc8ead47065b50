# Routing: the shortest path that calls at certain places on its way.

set PLACES;
set ARCS within PLACES cross PLACES;
param length {ARCS} >= 0;
param Source symbolic in PLACES;
param Sink symbolic in PLACES;
set CALLS within PLACES;

var_set Path ordered within PLACES;
minimize Total: sum {p in Path: p <> last(Path)} length[p, next(p)];
subject to Ends: first(Path) = Source and last(Path) = Sink;
subject to Calling: CALLS within Path;
