"""The steps of a VeriPB proof that derive the clauses of a row."""
