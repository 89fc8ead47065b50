# Rule 3.2: positions under a condition give no length.
var_set T sequence maxlen 3 within 1..2;
maximize Z: card(T);
subject to Placed {t in T: t = 1}: (ord(t), t) in {(1, 1)};
