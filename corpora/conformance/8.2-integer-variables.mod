# Rule 8.2: integer variables.
var x integer >= 0, <= 4;
var y integer >= 0, <= 4;
maximize Z: 3 * x + 2 * y;
subject to K: 2 * x + 2 * y <= 7;
