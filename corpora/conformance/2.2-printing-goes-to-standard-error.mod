# Rule 2.2: printing goes to standard error.
set S := 1..3;
var_set T within S;
option solver none;
maximize Z: sum {i in T} i;
display S;
solve;
printf "%d\n", Z;
end;
