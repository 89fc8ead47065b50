# Rule 7.6: with several sets, a step leaves the free sets of the later ones as they are.
var_set T within 1..2;
var_set U within 1..2;
var_set V within 1..2;
maximize Z: card(T) + card(U) + card(V);
subject to Apart: 1 not in V;
enumerate T: build_set BT, free_set FT;
enumerate U: build_set BU, free_set FU;
free at child node: {i in 1..2: i > max {j in BU} j};
enumerate V: build_set BV, free_set FV;
prune at child node: {1};
