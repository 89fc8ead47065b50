# Rule 8.5: two running values may read each other.
var_set T ordered within 1..3;
var A {i in T} = i + if ord(i) > 1 then B[prev(i)];
var B {i in T} = A[i] + if ord(i) < 3 then i + 1;
maximize Z: B[last(T)];
