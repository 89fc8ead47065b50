# Rule 2.2: a let renews what is defined from it.
set S := 1..3;
var_set T within S;
param a default 1;
param b := 2 * a;
param before;
let before := b;
let a := 5;
maximize Z: before + b + card(T);
