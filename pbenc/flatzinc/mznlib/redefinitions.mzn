% pbenc has this builtin, which the standard library lacks.
predicate array_bool_xor_reif(array [int] of var bool: as, var bool: r);
