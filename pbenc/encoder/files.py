"""Writes files whole or not at all."""

import contextlib
import errno
import importlib
import io
import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import IO, Any, NamedTuple, TypeAlias

from pbenc.encoder.arguments import File
from pbenc.errors import InvalidConstraintError
from pbenc.interrupts import uninterrupted

Path: TypeAlias = str | os.PathLike[str]

_MAX_LINKS = 40


class Draft(NamedTuple):
    """A whole file that is to take the place of another, on the same disk."""

    name: str | None  # None if the other is only to be removed
    path: Path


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


def is_same_file(first: Path | int, second: Path | int) -> bool:
    """Whether two paths or descriptors are one regular file, or will be once it exists."""
    try:
        status = os.stat(first)
        return stat.S_ISREG(status.st_mode) and os.path.samestat(status, os.stat(second))
    except OSError:
        return not isinstance(first, int) and not isinstance(second, int) and _place(first) == _place(second)


def _place(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def paths_of(files: Iterable[object]) -> list[str]:
    """Of those that are paths, or files that were opened by one. They outlast a change of folder."""
    names = (each if isinstance(each, str | os.PathLike) else getattr(each, "name", None) for each in files)
    return [os.path.abspath(name) for name in names if isinstance(name, str | os.PathLike)]


def check_is_no_input(output: Path | int, inputs: Iterable[Path | int]) -> None:
    if os.path.exists(output) and any(is_same_file(output, each) for each in inputs):
        name = "standard output" if isinstance(output, int) else os.fspath(output)
        raise InvalidConstraintError(f"{name} is the input file; choose another name for the output")


def check_writable(destination: File) -> None:
    """Fail early, with the platform's own error."""
    if not isinstance(destination, str | os.PathLike):
        return
    if os.path.isdir(destination):
        open(destination, "wb").close()
    if real := _replaceable(destination):
        with errors_name(destination), uninterrupted():
            with open(_beside(real), "xb") as trial:
                pass
            os.unlink(trial.name)
        check_may_replace(destination)


def check_may_replace(path: Path) -> None:
    """A rename asks only the folder, so a file that its owner has made read-only would be lost."""
    if not os.path.isfile(path):
        return
    with errors_name(path):
        if not os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        if os.name == "nt":  # it cannot replace a file that is open, and giving it its own name fails likewise
            os.rename(os.path.realpath(path), os.path.realpath(path))


def replace(drafts: Sequence[Draft]) -> None:
    """They belong together, so all that can fail comes before the first rename, and no signal comes between two."""
    for name, path in drafts:
        check_may_replace(path)
        if name and os.path.isfile(path):
            with errors_name(path), open(name, "ab") as file:
                os.fsync(file.fileno())  # some disks say only now that they are full
                os.chmod(name, stat.S_IMODE(os.stat(path).st_mode))
    with uninterrupted():
        for name, path in drafts:
            with errors_name(path):
                if name:
                    os.replace(name, os.path.realpath(path))
                else:
                    os.unlink(path)


def scratch_folder(destination: File) -> str | None:
    """One on the destination's disk, if it has one."""
    real = _replaceable(destination) if isinstance(destination, str | os.PathLike) else None
    return real and os.path.dirname(real)


def _beside(path: str) -> str:
    return os.path.join(os.path.dirname(path), f".pbenc-{os.urandom(6).hex()}.tmp")


@contextlib.contextmanager
def writing(destination: File, companions: Sequence[Draft] = ()) -> Iterator[Callable[[bytes], object]]:
    """A function that writes UTF-8 bytes. A path and its companions are replaced only if the block ends well."""
    if not isinstance(destination, str | os.PathLike):
        yield _stream_writer(destination)
        if hasattr(destination, "flush"):
            destination.flush()
        replace(companions)
    elif real := _replaceable(destination):
        draft = _beside(real)
        try:
            with errors_name(destination), open(draft, "xb") as stream, _compressed(stream, destination) as packed:
                yield packed.write
            replace([Draft(draft, destination), *companions])
        finally:
            if os.path.exists(draft):
                os.unlink(draft)
    else:
        descriptor = _descriptor(destination)
        target = destination if descriptor is None else descriptor
        with errors_name(destination), open(target, "wb", closefd=descriptor is None) as stream:
            yield stream.write
        replace(companions)


def _compressed(stream: IO[bytes], path: Path) -> contextlib.AbstractContextManager[Any]:
    """The stream, through the compression that the path's name asks for."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix == ".gz":
        import gzip

        return gzip.GzipFile("", "wb", 6, stream, mtime=0)
    if suffix == ".zst":
        from xopen import xopen

        return xopen(stream, "wb", threads=0, format="zst")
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
    """Report the user's path, not that of a temporary file. The innermost block knows best which disk failed."""
    try:
        yield
    except OSError as error:
        if isinstance(destination, str | os.PathLike) and not hasattr(error, "is_named"):
            error.filename, vars(error)["is_named"] = os.fspath(destination), True
        raise
