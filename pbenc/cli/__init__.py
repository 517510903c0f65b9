"""The `pbenc` command."""

import errno
import importlib
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from pbenc.cli.arguments import build_parser
from pbenc.cli.messages import EXPECTED_ERRORS, describe, note
from pbenc.interrupts import ENDING_SIGNALS, handling


class Terminated(BaseException):
    """SIGTERM or SIGHUP, as an exception, so that temporary files are removed."""


def _terminate(number: int, frame: object) -> None:
    raise Terminated(number)


def main(argv: Sequence[str] | None = None) -> int:
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    args = build_parser().parse_args(argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's idle threads cost time and address space
    terminating = [each for each in ENDING_SIGNALS if each != signal.SIGINT]
    try:
        with handling(terminating, _terminate), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            status: int = importlib.import_module(f"pbenc.cli.{args.command}").run(args)
        sys.stdout.flush()
        return status
    except EXPECTED_ERRORS as error:
        if _is_closed_pipe(error):
            _drop_output()
            return 141
        note(f"error: {describe(error)}")
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        return 1
    except KeyboardInterrupt:
        note("interrupted")
        return 130
    except Terminated as ending:
        return 128 + int(ending.args[0])


def _is_closed_pipe(error: BaseException) -> bool:
    """Windows may report one as an invalid argument."""
    if os.name == "nt" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def _drop_output() -> None:
    """Python flushes standard output once more at exit, which would fail again."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
