"""What a child process does: it runs its job, reports to its parent, and ends when it is told to."""

import contextlib
import functools
import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, NoReturn

from pbenc.threads import run_apart

END_SIGNAL: int = getattr(signal, "SIGUSR2", 0)  # unlike SIGKILL it can be put off, and no terminal sends it
REQUEST_FILE = "job"

_PR_SET_PDEATHSIG = 1

_is_child: list[bool] = []


class Request(NamedTuple):
    job: Callable[..., Iterable[Any]]
    args: tuple[object, ...]
    stays: bool


def is_child() -> bool:
    """Whether this process is one, so that any solver may run in it."""
    return bool(_is_child)


def resume(folder: str, parent: str) -> None:
    """The start of a spawned child."""
    import shutil
    import tempfile

    with open(os.path.join(folder, REQUEST_FILE), "rb") as file:
        load = functools.partial(pickle.loads, file.read())
    if os.name == "nt":
        tempfile.tempdir = folder  # the parent removes it, since this process gets no time to clean up
        from pbenc.solvers.windows import join_job_object

        if join_job_object(os.path.basename(folder)):
            run_apart(lambda: serve(load, 1, int(parent)))  # off the main thread, a solve needs no slices
    else:
        shutil.rmtree(folder, ignore_errors=True)  # the parent may be killed
        serve(load, 1, int(parent))


def serve(load: Callable[[], Request], writer: int, parent: int) -> NoReturn:
    def send(kind: str, content: object = None) -> None:
        pipe.write(pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL))
        pipe.flush()

    _is_child.append(True)
    try:
        pipe = open(os.dup(writer) if writer == 1 else writer, "wb")  # noqa: SIM115
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # some solvers print
        warnings.showwarning = lambda message, *_, **__: send("warning", message)
        try:
            if _end_with(parent):
                job, args, stays = load()
                requests = open(0, "rb", closefd=False) if stays else None  # noqa: SIM115
                while True:
                    for item in job(*args):
                        send("item", item)
                    send("end")
                    if not requests:
                        break
                    args = pickle.load(requests)
        except BaseException as error:
            send("error", error)
    finally:
        os._exit(0)


def _end_with(parent: int) -> bool:
    """Returns False if it has died already. On macOS, an orphan ends only at its next message."""
    if END_SIGNAL:
        signal.signal(END_SIGNAL, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [END_SIGNAL])
    if sys.platform != "linux":
        return True
    with contextlib.suppress(ImportError, OSError):
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, END_SIGNAL or signal.SIGKILL)
    return os.getppid() == parent


@contextlib.contextmanager
def ending_later() -> Iterator[Callable[[], None]]:
    """Put off the child's end, for a moment, until the block has cleaned up. The block calls what this gives."""

    def end_if_asked() -> None:
        if asked:
            raise SystemExit

    asked: list[int] = []
    if END_SIGNAL:
        signal.signal(END_SIGNAL, lambda number, _: asked.append(number))
    try:
        yield end_if_asked
    finally:
        if END_SIGNAL:
            signal.signal(END_SIGNAL, signal.SIG_DFL)
        end_if_asked()
