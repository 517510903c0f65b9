"""The effort spent on variables without bounds. How integers are encoded is tuned in the core."""

from pbenc.knobs import knob, override

MAX_CASES = knob(2000, 200, 10**6, "cases that are tried in order to bound a variable")
MAX_BOUNDING_PROGRAMS = knob(400, 20, 10**6, "linear programs solved in order to bound variables")
FIRST_SOLUTION_CONFLICTS = knob(5000, 1000, 10**9, "for a solution whose cost bounds them, in each width of domain")

override(globals())
