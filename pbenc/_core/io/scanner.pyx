"""The readers of OPB, DIMACS, LP and MPS, as one extension."""

include "text.pxi"
include "decimals.pxi"
include "clauses.pxi"
include "program.pxi"
include "lp.pxi"
include "mps.pxi"
include "opb.pxi"
