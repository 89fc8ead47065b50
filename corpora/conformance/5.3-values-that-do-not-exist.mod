# Rule 5.3: values that do not exist.
# Member k may be in T only if the k-th value exists. None does, so T holds only 10.
var_set T within 1..10;
var Zero = 0 * card(T);
maximize Z: sum {k in T} k;
subject to K1: 1 in T ==> 1 / Zero <> 12345;
subject to K2: 2 in T ==> 5 div Zero <> 12345;
subject to K3: 3 in T ==> 5 mod Zero <> 12345;
subject to K4: 4 in T ==> Infinity * Zero <> 12345;
subject to K5: 5 in T ==> Zero ^ -1 <> 12345;
subject to K6: 6 in T ==> (Zero - 8) ^ (1 / 3) <> 12345;
subject to K7: 7 in T ==> sqrt(Zero - 1) <> 12345;
subject to K8: 8 in T ==> log(Zero) <> 12345;
subject to K9: 9 in T ==> asin(Zero + 2) <> 12345;
