# Rule 5.3: a range that reaches Infinity at a decision is undefined.
var_set T within 1..2;
minimize Z: card(T);
subject to Bounded: 5 in 1 .. min {i in T} 9 * i;
