"""Writes files whole or not at all."""

import contextlib
import importlib
import io
import os
import re
import stat
from collections.abc import Callable, Iterator
from typing import IO, Any, TypeAlias

from pbenc.encoder.arguments import File
from pbenc.errors import InvalidConstraintError

Path: TypeAlias = "str | os.PathLike[str]"

_MAX_LINKS = 40


def _descriptor(path: Path) -> int | None:
    """The open file that a path such as /dev/stdout stands for. Opening it anew would erase what it holds."""
    name = os.path.abspath(path)
    for _ in range(_MAX_LINKS):
        folder, base = os.path.split(name)
        if base.isdecimal() and os.path.realpath(folder) in ("/dev/fd", f"/proc/{os.getpid()}/fd"):
            return int(base)
        if not os.path.islink(name):
            break
        name = os.path.join(os.path.realpath(folder), os.readlink(name))
    return None


def _replaceable(path: Path) -> str | None:
    """The real path of a regular or missing file. A device or pipe gives None, since it must not be replaced."""
    if _descriptor(path) is not None:
        return None
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            return None
    except FileNotFoundError:
        pass
    return os.path.realpath(path)


def check_holds_no_formula(destination: File) -> None:
    """Refuse an open file that has more than comments before its position, as one opened to append may."""
    name = getattr(destination, "name", None)
    if isinstance(destination, str | os.PathLike) or not isinstance(name, str | bytes) or not os.path.isfile(name):
        return
    try:
        destination.flush()
        position = os.lseek(destination.fileno(), 0, os.SEEK_CUR)
        with open(name, "rb") as earlier:
            first = next((line for line in earlier if line.strip() and not line.startswith(b"c")), b"")
            holds_formula = earlier.tell() - len(first) < position and re.match(rb"\s*(p |h |-?\d)", first)
    except (AttributeError, OSError):
        return
    if holds_formula:
        advice = "open it with 'w', or read it into a CNF and add to that"
        raise InvalidConstraintError(f"{os.fsdecode(name)} holds a formula, and cannot take a second header; {advice}")


def check_writable(destination: File) -> None:
    """Fail early, with the platform's own error."""
    if not isinstance(destination, str | os.PathLike):
        return
    if os.path.isdir(destination):
        open(destination, "wb").close()
    if real := _replaceable(destination):
        with errors_name(destination), open(_beside(real), "xb") as trial:
            pass
        os.unlink(trial.name)
        check_not_held(destination)


def check_not_held(path: Path) -> None:
    """Windows cannot replace a file that is open. Giving it its own name fails likewise, and changes nothing."""
    if os.name == "nt" and os.path.isfile(path):
        with errors_name(path):
            os.rename(os.path.realpath(path), os.path.realpath(path))


def replace(draft: str, path: Path) -> None:
    """The file keeps its permissions. Windows has only one, with which a draft could not be removed again."""
    with errors_name(path):
        if os.name != "nt":
            with contextlib.suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, os.path.realpath(path))


def scratch_file(destination: File) -> IO[bytes]:
    """An anonymous file, on the destination's disk if it has one."""
    import tempfile

    real = _replaceable(destination) if isinstance(destination, str | os.PathLike) else None
    return tempfile.TemporaryFile(dir=real and os.path.dirname(real))


def _beside(path: str) -> str:
    return os.path.join(os.path.dirname(path), f".pbenc-{os.urandom(6).hex()}.tmp")


@contextlib.contextmanager
def writing(destination: File) -> Iterator[Callable[[bytes], object]]:
    """A function that writes UTF-8 bytes. A path is replaced only when the block ends without an error."""
    if not isinstance(destination, str | os.PathLike):
        yield _stream_writer(destination)
        if hasattr(destination, "flush"):
            destination.flush()
        return
    real = _replaceable(destination)
    if real is None:
        descriptor = _descriptor(destination)
        target = destination if descriptor is None else descriptor
        with errors_name(destination), open(target, "wb", closefd=descriptor is None) as stream:
            yield stream.write
        return
    partial = _beside(real)
    try:
        with errors_name(destination):
            with open(partial, "xb") as stream, _compressed(stream, destination) as packed:
                yield packed.write
            replace(partial, real)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(partial)


def _compressed(stream: IO[bytes], path: Path) -> contextlib.AbstractContextManager[Any]:
    """The stream, through the compression that the path's name asks for."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix == ".gz":
        import gzip

        return gzip.GzipFile("", "wb", 6, stream, mtime=0)
    if module := {".bz2": "bz2", ".xz": "lzma"}.get(suffix):
        return contextlib.closing(importlib.import_module(module).open(stream, "wb"))
    return contextlib.nullcontext(stream)


def _stream_writer(stream: IO[Any]) -> Callable[[bytes], object]:
    if not hasattr(stream, "write"):
        raise TypeError(f"expected a path or an open file, not {type(stream).__name__}")
    if isinstance(stream, io.RawIOBase):
        return lambda data: _write_all(stream, data)
    if isinstance(stream, io.TextIOBase) or getattr(stream, "encoding", None):
        return lambda data: stream.write(data.decode())
    return stream.write


def _write_all(stream: IO[bytes], data: bytes) -> None:
    while data:
        data = data[stream.write(data) :]


@contextlib.contextmanager
def errors_name(destination: File) -> Iterator[None]:
    """Report the user's path, not that of a temporary file."""
    try:
        yield
    except OSError as error:
        if isinstance(destination, str | os.PathLike):
            error.filename = os.fspath(destination)
        raise
