"""Solves a `Problem` on one of PySAT's solvers."""
