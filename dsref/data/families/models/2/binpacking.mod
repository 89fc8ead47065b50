# Bin packing: every item in one bin, and as few bins as can be.
param n integer >= 0;
param bins integer >= 0;  # on offer
set ITEMS := 1..n;
set BINS := 1..bins;
param size {ITEMS} >= 0;
param room > 0;

var_set Bin {BINS} within ITEMS;

minimize Bins_Used: card {b in BINS: card(Bin[b]) > 0};
subject to One_Bin {i in ITEMS}: exactly 1 {b in BINS} (i in Bin[b]);
subject to Within_Room {b in BINS}: sum {i in Bin[b]} size[i] <= room;
