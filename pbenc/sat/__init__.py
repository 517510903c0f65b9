"""`pbenc.Solver`: the interface of PySAT's solvers, over the same engine as `Model`."""
