include "all_different.mzn";

% Ranks rise along every step but the one into the first node, so no cycle avoids it.
predicate fzn_circuit(array [int] of var int: x) =
    if length(x) = 0 then true else
        let { set of int: S = index_set(x); array [S] of var 1..card(S): rank; } in
        all_different(x) /\ forall (i in S) (x[i] in S /\ x[i] != i) /\ rank[min(S)] = 1 /\
        forall (i, j in S where i != j /\ j != min(S)) (x[i] != j \/ rank[i] < rank[j])
    endif;
