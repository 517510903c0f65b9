"""Runs a call into another library in a thread of its own, while the caller's thread stays open to Ctrl-C."""

import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

POLL_SECONDS = 0.1  # Windows takes no Ctrl-C within a wait


def run_apart(run: Callable[[], T], cancel: Callable[[], object] | None = None) -> T:
    """On Ctrl-C it cancels the call and waits for that. One that cannot be cancelled is left to end by itself.

    The thread is a plain one, since an executor takes no work once the main thread has ended.
    """

    def target() -> None:
        try:
            results.append(run())
        except BaseException as error:
            errors.append(error)
        finally:
            has_ended.set()

    results: list[T] = []
    errors: list[BaseException] = []
    has_ended, thread = threading.Event(), threading.Thread(target=target, daemon=not cancel)
    try:
        try:
            thread.start()
        except RuntimeError:  # no thread is to be had
            target()
        while not has_ended.wait(POLL_SECONDS):
            pass
    except BaseException:
        if cancel:
            cancel()
        raise
    finally:
        if thread.ident and (cancel or has_ended.is_set()):
            thread.join()
    if errors:
        raise errors[0]
    return results[0]
