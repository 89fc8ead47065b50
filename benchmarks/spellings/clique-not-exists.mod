param n; set EDGES dimen 2;

var_set Group within 1..n;
maximize Members: sum {v in Group} 1;
s.t. Linked: not exists {u in Group, v in Group} u < v and (u, v) not in EDGES;
