"""Puts off the signals that end a program, for steps that must not be left half done."""

import contextlib
import signal
import threading
from collections.abc import Iterator

ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextlib.contextmanager
def handling(numbers: list[int], handler: "signal._HANDLER") -> Iterator[None]:
    """Only the main thread runs handlers. A signal that is ignored, as under `nohup`, or handled in C, stays so."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                if (earlier := signal.getsignal(number)) not in (None, signal.SIG_IGN):
                    stack.callback(signal.signal, number, earlier)
                    signal.signal(number, handler)
        yield


@contextlib.contextmanager
def noting_signals() -> Iterator[list[int]]:
    """Those that come are only put in the list."""
    noted: list[int] = []
    with handling(ENDING_SIGNALS, lambda number, _: noted.append(number)):
        yield noted


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """A signal takes effect when the block has ended."""
    noted: list[int] = []
    try:
        with noting_signals() as noted:
            yield
    finally:
        for number in noted:
            signal.raise_signal(number)
