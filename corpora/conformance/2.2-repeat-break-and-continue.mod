# Rule 2.2: repeat break and continue.
set S := 1..3;
var_set T within S;
param k default 0;
param t default 0;
repeat {
    let k := k + 1;
    if k = 2 then continue;
    if k > 4 then break;
    let t := t + k;
}
maximize Z: t + card(T);
