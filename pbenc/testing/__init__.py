"""Property tests for anyone's pseudo-Boolean encoder. Nothing here uses pbenc's own encodings.

`constraints()` needs Hypothesis (the extra `testing`); the rest does not.
"""

from pbenc.testing.checkers import assert_equivalent, assert_parsimonious, assert_propagation
from pbenc.testing.reference import Constraint, evaluate
from pbenc.testing.strategies import constraints

__all__ = ["Constraint", "assert_equivalent", "assert_parsimonious", "assert_propagation", "constraints", "evaluate"]
