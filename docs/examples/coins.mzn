% Pay 87 with as few coins of 1, 10 and 25 as possible.
var 0..87: ones;
var 0..8: tens;
var 0..3: quarters;
constraint ones + 10 * tens + 25 * quarters = 87;
solve minimize ones + tens + quarters;
