% Declared without a body, so MiniZinc passes it on whole: pbenc makes a group of each value.
predicate fzn_all_different_int(array [int] of var int: x);
