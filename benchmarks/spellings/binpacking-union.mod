param n; param bins; param room; param size {1..n};

var_set Box {1..bins} within 1..n;
minimize Boxes: sum {b in 1..bins} (if card(Box[b]) >= 1 then 1 else 0);
s.t. All: 1..n within union {b in 1..bins} Box[b];
s.t. Fits {b in 1..bins}: sum {i in 1..n: i in Box[b]} size[i] <= room;
