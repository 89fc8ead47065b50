# Rule 5.3: exists survives an undefined operand.
set S := 1..3;
var_set T within S;
maximize Z: sum {i in T} i;
subject to K: exists {i in T} 1 / (i - 1) > 0;
