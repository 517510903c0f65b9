"""Runs one SAT solver: here, in a child process, or as an outside program. It knows nothing of objectives."""
