# The largest clique: vertices of which every two are joined.
param n integer >= 0;
set VERTICES := 1..n;
set EDGES within {i in VERTICES, j in VERTICES: i < j};

var_set Clique within VERTICES;

maximize Size: card(Clique);
subject to Joined: forall {i in Clique, j in Clique: i < j} (i,j) in EDGES;
