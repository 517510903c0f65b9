"""The compiled parts of the optimiser: cuts and sub-problems."""
