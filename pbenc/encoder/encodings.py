"""The one table of encodings. The API, the command, the conformance tests and the benchmarks all read it."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

from pbenc._core import adder, auto, ggt, glpw, gmto, gswc, mdd, rggt, watchdog
from pbenc._core.kernel import Kernel
from pbenc.errors import InvalidConstraintError

Propagation = Literal["gac", "conflict", "none"]


class Encoding(NamedTuple):
    """`propagation` is what unit propagation achieves on `<=` with positive weights and at-most-one groups."""

    name: str
    propagation: Propagation
    description: str


_TABLE: list[tuple[Kernel, Propagation, str]] = [
    (mdd.kernel, "gac", "multi-valued decision diagram"),
    (gswc.kernel, "gac", "generalised sequential weight counter"),
    (ggt.kernel, "gac", "generalised generalised totalizer"),
    (rggt.kernel, "gac", "reduced generalised generalised totalizer"),
    (watchdog.totalizer_kernel, "conflict", "generalised global polynomial watchdog"),
    (watchdog.network_kernel, "conflict", "generalised binary merger"),
    (glpw.kernel, "gac", "generalised local polynomial watchdog"),
    (gmto.kernel, "none", "generalised mixed-radix totalizer"),
    (adder.kernel, "none", "adder network"),
]

ENCODINGS: Mapping[str, Encoding] = MappingProxyType(
    {kernel.name: Encoding(kernel.name, propagation, description) for kernel, propagation, description in _TABLE}
)
KERNELS = {"auto": auto.kernel} | {kernel.name: kernel for kernel, _, _ in _TABLE}


def kernel_named(encoding: str) -> Kernel:
    if not isinstance(encoding, str):
        raise TypeError(f"encoding must be a name such as 'mdd', not {type(encoding).__name__}")
    try:
        return KERNELS[encoding]
    except KeyError:
        raise InvalidConstraintError(f"encoding must be one of {', '.join(KERNELS)}, not {encoding!r}") from None
