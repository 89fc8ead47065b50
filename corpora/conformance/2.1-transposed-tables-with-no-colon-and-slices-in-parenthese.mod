# Rule 2.1: transposed tables with no colon, and slices in parentheses.
set P dimen 2;
set S;
param c {P};
param d {S, S};
var_set T within P;
maximize Z: sum {(i,j) in T: j in S} c[i,j] + d['a','b'];
data;
set S := (a) (b);
set P := (tr) x y := a + - b + +;
param c := (x,*) a 1 b 2 (y,*) b 4;
param d := (tr) a b := a 0 8 b 16 0;
