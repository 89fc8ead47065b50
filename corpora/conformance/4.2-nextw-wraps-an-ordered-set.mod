# Rule 4.2: nextw wraps an ordered set.
set S := 1..3;
var_set T ordered within S;
minimize Z: nextw(last(T)) + 10 * prevw(first(T));
