# Rule 2.1: a dot in a table of several parameters, and comments among the data.
set S;
param a {S} default 4;
param b {S} default 1;
var_set T within S;
maximize Z: sum {i in T} (a[i] + b[i]);
data;
param: S: a b := # the second row has no a
   'x y' 2 3   /* a comment, 1,000 words long
param b := */
   z . 5;
