"""The one place that reads input: from a file as people save it to clean UTF-8 text."""

import codecs
import importlib
import io
import os
import re
import sys
from typing import IO, Any, NamedTuple

from pbenc.errors import ParseError
from pbenc.limits import MAX_FILE_BYTES, MAX_LINE_BYTES

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_UNSUPPORTED = {b"PK\x03\x04": "a zip archive", b"\x28\xb5\x2f\xfd": "compressed with Zstandard"}
_BLANKS = "[\xa0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]"
_MINUSES = "[\u2212\u2013]"


class Source(NamedTuple):
    """`text` is UTF-8 with LF line ends, plain blanks and plain minus signs."""

    name: str
    text: bytes

    @property
    def stem(self) -> str:
        """The name in lower case, without the suffix of a compression."""
        return re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower())


def load(file: "str | os.PathLike[str] | IO[Any]") -> Source:
    """Read a path, `-` for standard input, or an open file."""
    if file == "-":
        if sys.stdin is None:
            raise ParseError("<stdin>", 0, 0, "standard input is closed")
        name, data = "<stdin>", _read_all(sys.stdin.buffer, "<stdin>")
    elif isinstance(file, str | os.PathLike):
        name = os.fspath(file)
        with open(file, "rb") as stream:
            data = _read_all(stream, name, os.fstat(stream.fileno()).st_size)
    elif hasattr(file, "read"):
        name = str(getattr(file, "name", "<file>"))
        data = _read_all(file, name)
    else:
        raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
    return Source(name, _clean(_decompress(data, name), name))


def _read_all(stream: Any, name: str, expected: int = 0) -> bytes:
    data, line_start, size = io.BytesIO(), 0, expected if expected <= MAX_LINE_BYTES else 0
    while expected <= MAX_FILE_BYTES and (block := stream.read(max(size - data.tell(), 1 << 22))):
        block = block.encode("utf-8", "replace") if isinstance(block, str) else block
        if (end := max(block.rfind(b"\n"), block.rfind(b"\r"))) >= 0:
            line_start = data.tell() + end + 1
        elif data.tell() + len(block) - line_start > MAX_LINE_BYTES:
            line = data.getvalue().count(b"\n", 0, line_start) + 1
            raise ParseError(name, line, 0, f"this line is longer than the limit of {MAX_LINE_BYTES >> 20} MiB")
        expected = max(expected, data.tell() + len(block))
        if data.tell():
            data.write(block)
        else:
            data = io.BytesIO(block)  # which copies nothing, if this is all
            data.seek(len(block))
    if expected > MAX_FILE_BYTES:
        raise ParseError(name, 0, 0, f"the text is larger than the limit of {MAX_FILE_BYTES >> 20:,} MiB")
    return data.getvalue()


def _decompress(data: bytes, name: str) -> bytes:
    for magic, kind in _UNSUPPORTED.items():
        if data.startswith(magic):
            raise ParseError(name, 0, 0, f"this is {kind}; unpack it, or use gzip, bzip2 or xz")
    if data.startswith(b"\x1f\x8b"):
        module = "gzip"
    elif re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
        module = "bz2"
    elif data.startswith(b"\xfd7zXZ\x00"):
        module = "lzma"
    else:
        return data
    try:
        with importlib.import_module(module).open(io.BytesIO(data)) as stream:
            return _read_all(stream, name)
    except (ParseError, MemoryError):
        raise
    except Exception as error:  # each module has errors of its own, with no common base
        raise ParseError(name, 0, 0, f"the compressed file is damaged or cut short ({error})") from None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, the first character is ASCII, so the place of its zero bytes tells.
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}.get(zeros)


def _clean(data: bytes, name: str) -> bytes:
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise ParseError(name, line, 0, f"the {encoding.upper()} text is damaged: {error.reason}") from None
    if not data.isascii():
        # A byte that is not UTF-8 is taken for Windows-1252, a superset of Latin-1.
        text = data.decode("utf-8", "surrogateescape")
        text = re.sub("[\udc80-\udcff]", lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), text)
        data = re.sub(_MINUSES, "-", re.sub(_BLANKS, " ", text.lstrip("\ufeff"))).encode()
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a")  # the end-of-file mark of DOS
    if (zero := data.find(b"\0")) >= 0:
        raise ParseError(name, data.count(b"\n", 0, zero) + 1, 0, "this is not a text file: it holds a zero byte")
    return data
