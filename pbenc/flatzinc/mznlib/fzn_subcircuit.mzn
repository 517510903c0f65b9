include "all_different.mzn";

% Ranks rise along every step but those into the one root, so no cycle avoids it.
predicate fzn_subcircuit(array [int] of var int: x) =
    let {
        set of int: S = index_set(x);
        array [S] of var 1..card(S): rank;
        array [S] of var bool: is_root;
    } in
    all_different(x) /\ forall (i in S) (x[i] in S) /\ sum(is_root) <= 1 /\
    forall (i, j in S where i != j) (x[i] != j \/ is_root[j] \/ rank[i] < rank[j]);
