# Rule 2.1: a row of a table that is too short.
param d {1..2, 1..2} default 0;
var_set T within 1..2;
data;
param d: 1 2 := 1 0 5  2 5;
