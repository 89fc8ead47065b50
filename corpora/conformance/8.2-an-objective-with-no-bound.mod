# Rule 8.2: an objective with no bound.
var x >= 0;
var y >= 0;
maximize Z: x + y;
subject to K: x - y <= 1;
