"""From a model's record to rows over literals, as one extension. A file uses only those included before it."""

include "domains.pxi"
include "lines.pxi"
include "tightening.pxi"
include "views.pxi"
include "uses.pxi"
include "linear.pxi"
include "globals.pxi"
