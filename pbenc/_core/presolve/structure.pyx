"""Finding the structure of a problem, as one extension. A file uses only those that are included before it."""

include "inequalities.pxi"
include "conflicts.pxi"
include "cliques.pxi"
