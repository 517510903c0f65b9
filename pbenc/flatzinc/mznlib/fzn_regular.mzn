predicate pbenc_regular(array [int] of var int: x, int: symbols, array [int] of int: targets, int: start, set of int: ends);

predicate fzn_regular(array [int] of var int: x, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F) =
    pbenc_regular(x, S, array1d(d), q0, F);
