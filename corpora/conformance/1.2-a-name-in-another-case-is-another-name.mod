# Rule 1.2: a name in another case is another name.
set S := 1..3;
var_set T within s;
