# Rule 2.2: an included file is relative to its includer.
set S := 1..3;
var_set T within S;
include 2.2-part.inc;
maximize Z: sum {i in T} i;
subject to K: card(T) <= k;
