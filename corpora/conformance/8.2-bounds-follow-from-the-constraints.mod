# Rule 8.2: bounds follow from the constraints.
var x integer;
maximize Z: x * x;
subject to K: -3 <= x <= 2;
