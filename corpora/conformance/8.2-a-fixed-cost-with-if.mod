# Rule 8.2: a fixed cost with if.
var x >= 0, <= 10;
var y >= 0, <= 10;
minimize Z: (if x > 0 then 5) + x + 3 * y;
subject to K: x + y >= 3.5;
