# Rule 5.7: a default fills what data leaves out.
set S := 1..3;
var_set T within S;
param w {S} default 2;
maximize Z: sum {i in T} w[i];
data;
param w := 1 4;
