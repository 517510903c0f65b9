"""Finding the structure of a problem, as one extension. A file uses only those that are included before it."""

include "inequalities.pxi"
include "propagation.pxi"
include "substitution.pxi"
include "conflicts.pxi"
include "cover.pxi"
include "finder.pxi"
include "room.pxi"
