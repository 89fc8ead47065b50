# Rule 5.3: a false operand decides forall and an implication, wherever it stands.
var_set T within 1..2;
maximize Z: sum {i in T} i;
subject to A: not forall {i in 0..1} 1 / (i * card(T)) < 0;
subject to B: card(T) > 5 ==> 1 / (card(T) - 2) > 0;
subject to C: 1 / (card(T) - 2) > 0 ==> card(T) = 2;
