param k := 1;
