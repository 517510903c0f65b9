"""Proofs for VeriPB, from a strict OPB file through presolve and the encodings to a solver's refutation."""
