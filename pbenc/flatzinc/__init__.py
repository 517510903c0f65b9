"""FlatZinc, as a thin layer over `Model`: parse, infer bounds, then post each builtin from one table."""
