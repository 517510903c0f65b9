import os
import signal

import pytest
from hypothesis import HealthCheck, settings

from pbenc._core import tuning

# A shell starts a background job with Ctrl-C ignored, which the programs that the tests interrupt would inherit.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

# The same examples on every run. PBENC_EXAMPLES asks for more, from a fresh seed.
_examples = os.environ.get("PBENC_EXAMPLES")
settings.register_profile(
    "pbenc",
    max_examples=int(_examples or 150),
    derandomize=not _examples,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("pbenc")


@pytest.fixture
def file_with(tmp_path):
    def write(content, name="problem.opb"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


_NO_DIRECT = {"MAX_BY_VALUE": 0, "MAX_SPARSITY": 0, "MAX_TABLE_PAIRS": 0, "VALUES_PER_POINT": 0, "SMALL_INTEGER": 2}
_NO_ORDER = {"MAX_UNARY": 2, "MAX_LINE_CLAUSES": 0, "ORDER_PREMIUM": 0, "MAX_ORDERED_OBJECTIVE": 0}
_FORCED = {
    "direct": {},
    "order": {**_NO_DIRECT, "VALUES_PER_THRESHOLD": 100, "MAX_GAPPED": 0, "ALWAYS_PRESOLVED": 0},
    "rows": {**_NO_DIRECT, "CLAUSES_PER_DIGIT": 1, "MAX_ORDERED_MAXIMUM": 0, "MAX_FACTOR_CASES": 2},
    "binary": {**_NO_DIRECT, **_NO_ORDER, "MAX_FACTOR_CASES": 2, "MAX_ACTIVITIES": 0, "ALWAYS_PRESOLVED": 0},
    "channelled": {"SMALL_INTEGER": 2, "MAX_LINE_CLAUSES": 3, "ORDER_PREMIUM": 0, "VALUES_PER_THRESHOLD": 1},
}
_QUICK = ("direct", "binary")


@pytest.fixture(params=[pytest.param(name, marks=[] if name in _QUICK else pytest.mark.slow) for name in _FORCED])
def integer_encoding(request, monkeypatch):
    """Makes small integers take the forms that large ones do."""
    for name, value in _FORCED[request.param].items():
        monkeypatch.setattr(tuning, name, value)
    return request.param
