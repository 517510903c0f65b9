import os

import pytest
from hypothesis import HealthCheck, settings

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
