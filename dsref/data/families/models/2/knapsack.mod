# The 0-1 knapsack: the most valuable choice of objects that fits.
set OBJECTS;
param value {OBJECTS} >= 0;
param weight {OBJECTS} >= 0;
param capacity >= 0;

var_set Knapsack within OBJECTS;
maximize Total_Value: sum {o in Knapsack} value[o];
subject to Weight_Limit: sum {o in Knapsack} weight[o] <= capacity;
