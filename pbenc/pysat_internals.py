"""All that pbenc takes from PySAT beyond its documentation. A test tries each on the oldest and the newest PySAT."""

import contextlib
import signal
from collections.abc import Callable, Iterator
from typing import IO, Any

from pbenc.errors import Error


def _part(owner: Any, name: str) -> Any:
    try:
        return getattr(owner, name)
    except AttributeError:
        import pysat

        place = f"{getattr(owner, '__name__', type(owner).__name__)}.{name}"
        cause = f"pbenc needs `{place}`, which PySAT {pysat.__version__} lacks"
        raise Error(f"{cause}; upgrade pbenc, or install an earlier python-sat") from None


def is_of_module(item: object, module: str) -> bool:
    """Whether its class, or a base of that, is from this module of PySAT or from one within it."""
    return any(f"{base.__module__}.".startswith(f"pysat.{module}.") for base in type(item).__mro__)


def occupied_ranges(pool: Any) -> list[list[int]]:
    """An `IDPool`'s own list of what `occupy` took without moving `top`, sorted by the start."""
    ranges: list[list[int]] = _part(pool, "_occupied")
    return ranges


def own_pool(owner: Any) -> Any:
    """That of a CNF which was made from a circuit, or the one that CaDiCaL 3 keeps in step with; or None."""
    return getattr(owner, "vpool", None) or getattr(owner, "sync_with", None)


def wrapped_solver(solver: Any) -> Any:
    """What a `Solver` forwards to, or None once it is deleted. The classes that it wraps stand for themselves."""
    is_wrapper = any(base.__name__ == "Solver" and base.__module__ == "pysat.solvers" for base in type(solver).__mro__)
    return _part(solver, "solver") if is_wrapper else solver


def solver_of_processor(processor: Any) -> Any:
    return _part(processor, "cadical")


def mapped_variables(target: Any) -> dict[int, int] | None:
    """The caller's, in the order of their first use, in RC2, LBX, MCSls and their like. None for any other object."""
    return _part(target.vmap, "e2i") if is_of_module(target, "examples") and hasattr(target, "vmap") else None


@contextlib.contextmanager
def counting_variables_by(solver: Any, nof_vars: Callable[[], int]) -> Iterator[None]:
    """The one patch to a user's solver. A clause that told it of new ids instead would void its model."""
    earlier = vars(solver).get("nof_vars")
    solver.nof_vars = nof_vars
    try:
        yield
    finally:
        del solver.nof_vars
        if earlier:
            solver.nof_vars = earlier


def ctrl_c_error() -> type[Exception]:
    """What a solver raises when Ctrl-C ends its search."""
    import pysolvers

    error: type[Exception] = _part(pysolvers, "error")
    return error


def recover_from_ctrl_c(solver: Any) -> None:
    """PySAT jumps out of its own SIGINT handler, leaving that installed and the signal blocked.

    The solver may have been half way through moving an array, so that to free it could crash. It stays in memory.
    """
    wrapped_solver(solver).delete = lambda: None
    signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def keeps_proof_streams() -> bool:
    """An older PySAT forgets the C stream that it has opened for a proof."""
    import pysolvers

    return hasattr(pysolvers, "flushpr")


def proof_file(solver: Any) -> IO[bytes]:
    file: IO[bytes] = _part(wrapped_solver(solver), "prfile")
    return file


def proof_stream(solver: Any) -> object:
    """A capsule with the `FILE*` on that file."""
    return _part(wrapped_solver(solver), "prfp")
