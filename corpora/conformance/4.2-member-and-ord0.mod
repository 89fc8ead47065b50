# Rule 4.2: member and ord0.
set S := 1..3;
var_set T ordered within S;
maximize Z: 10 * member(2, T) + ord0(1, T);
