"""The knobs of sums and buffers, which the tests lower."""

from pbenc.knobs import knob, override

MOVING_NETWORKS = knob(10**7, 0, 10**9, "of a sum as a watchdog; a larger one is an adder")
BATCH_INTS = knob(2**15, 1, 2**24, "ints that are turned into lists or text at a time")
CHUNK_INTS = knob(2**18, 1, 2**28, "of a problem that are encoded before a sink gets them")
SPOOLED_BYTES = knob(2**19, 1, 2**30, "of DIMACS that wait for their header in memory, not on disk")

override(globals())
