"""A whole instance, its presolve and its translation to clauses. Nothing here is public."""
