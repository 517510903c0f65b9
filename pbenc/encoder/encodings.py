"""The one table of encodings. The API, the command, the conformance tests and the benchmarks all read it."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

from pbenc._core.encodings import kernels
from pbenc._core.engine import Kernel
from pbenc.errors import InvalidConstraintError


class Encoding(NamedTuple):
    """An entry of `pbenc.ENCODINGS`.

    Attributes:
        name: What `encoding=` takes.
        propagation: What unit propagation achieves on `<=` with positive weights and at-most-one groups. With "gac"
            it sets every forced literal, and with "conflict" it fails as soon as no solution is left.
        description: The name in the literature.

    >>> pbenc.ENCODINGS["mdd"]
    Encoding(name='mdd', propagation='gac', description='multi-valued decision diagram')
    """

    name: str
    propagation: Literal["gac", "conflict", "none"]
    description: str

    @property
    def certified(self) -> bool:
        """Whether a proof can derive its clauses.

        >>> pbenc.ENCODINGS["mdd"].certified, pbenc.ENCODINGS["gmto"].certified
        (True, False)
        """
        return self.name in CERTIFIED


_TABLE = [
    Encoding("mdd", "gac", "multi-valued decision diagram"),
    Encoding("gswc", "gac", "generalised sequential weight counter"),
    Encoding("ggt", "gac", "generalised generalised totalizer"),
    Encoding("rggt", "gac", "reduced generalised generalised totalizer"),
    Encoding("ggpw", "conflict", "generalised global polynomial watchdog"),
    Encoding("gbm", "conflict", "generalised binary merger"),
    Encoding("glpw", "gac", "generalised local polynomial watchdog"),
    Encoding("gmto", "none", "generalised mixed-radix totalizer"),
    Encoding("adder", "none", "adder network"),
]

ENCODINGS: Mapping[str, Encoding] = MappingProxyType({encoding.name: encoding for encoding in _TABLE})
KERNELS = {name: kernels.KERNELS[name] for name in ("auto", *ENCODINGS)}
AUTO = KERNELS["auto"]
PARSIMONIOUS = ("auto", "mdd", "adder")
CERTIFIED = ("auto", "mdd", "gswc", "ggt", "ggpw", "adder")


def kernel_named(encoding: str, parsimonious: bool = False) -> Kernel:
    if not isinstance(encoding, str):
        raise TypeError(f"encoding must be a name such as 'mdd', not {type(encoding).__name__}")
    if encoding not in KERNELS:
        raise InvalidConstraintError(f"encoding must be one of {', '.join(KERNELS)}, not {encoding!r}")
    if parsimonious and encoding not in PARSIMONIOUS:
        raise InvalidConstraintError(f"{encoding} cannot be parsimonious; use one of {', '.join(PARSIMONIOUS)}")
    return KERNELS[encoding]
