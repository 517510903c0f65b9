% Count the values that occur, or, where they are many, the variables that are first to have theirs.
predicate fzn_nvalue(var int: n, array [int] of var int: x) =
    if length(x) = 0 then n = 0
    elseif forall (each in x) (has_bounds(each)) /\ ub_array(x) - lb_array(x) <= 4 * length(x) then
        n = sum (value in dom_array(x)) (exists (each in x) (each = value))
    else
        n = sum (i in index_set(x)) (forall (j in index_set(x) where j < i) (x[j] != x[i]))
    endif;
