# Rule 8.2: zero or a minimum with or.
var x >= 0;
minimize Z: x;
subject to K: x = 0 or x >= 4;
subject to L: x >= 1;
