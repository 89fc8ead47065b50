# Rule 8.1: two sets visit each combination once.
var_set A within 1..2;
var_set B ordered within 1..2;
maximize Z: card(A symdiff B) + card(B);
