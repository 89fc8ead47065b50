# Sequencing with repeats: plan a day's paint batches for the most profit after washing the line between them.

set COLOURS;
param batches integer >= 0;
param profit {COLOURS} >= 0;
param demand {COLOURS} integer >= 0;
param wash {COLOURS, COLOURS} >= 0;

var_set Plan sequence maxlen batches within COLOURS;
maximize Net: sum {c in Plan} (profit[c] - if ord(c) > 1 then wash[prev(c), c]);
subject to Sold {k in COLOURS}: card {c in Plan: c = k} <= demand[k];
