param n; param bins; param room; param size {1..n};

var_set Box {1..bins} within 1..n;
var Open {1..bins} binary;
minimize Boxes: sum {b in 1..bins} Open[b];
s.t. Once {i in 1..n}: count {b in 1..bins} (i in Box[b]) = 1;
s.t. Fits {b in 1..bins}: sum {i in Box[b]} size[i] <= room * Open[b];
