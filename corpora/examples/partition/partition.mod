# Number partitioning: split an estate between two heirs as evenly as possible. The search is the paper's binary tree.

set ASSETS;
param worth {ASSETS} > 0;
param whole := sum {a in ASSETS} worth[a];

var_set First within ASSETS;
minimize Gap: abs(whole - 2 * sum {a in First} worth[a]);
