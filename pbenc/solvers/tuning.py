"""Work is a repeatable stand-in for time. Its unit is a propagation, of about a third of a microsecond."""

from pbenc.knobs import knob, override

WORK_PER_CLAUSE = knob(5, 0, 10**3, "for loading a clause")
WORK_PER_CONFLICT = knob(100, 0, 10**6, "for a conflict")
WORK_PER_CALL = knob(200, 1, 10**6, "for a call of the solver")

override(globals())
