"""The one place that reads input: from a file as people save it to clean UTF-8 text."""

import codecs
import io
import os
import re
import sys
from typing import IO, Any, NamedTuple

from pbenc.errors import ParseError
from pbenc.limits import MAX_FILE_BYTES, MAX_LINE_BYTES

_BLANKS = "\xa0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff"
_MINUSES = "\u2212\u2013"
_EXACT_NAMES = r'\n[c*] var [0-9]+ .*|"[^"\n]*"'  # in one of pbenc's comments, or in quotes


class Source(NamedTuple):
    """`text` is UTF-8 with LF line ends. Its blanks and minus signs are plain, but in a `var` comment or in quotes."""

    name: str
    text: bytes

    @property
    def stem(self) -> str:
        """The name in lower case, without the suffix of a compression."""
        return re.sub(r"\.(gz|bz2|xz|zst)$", "", self.name.lower())


def load(file: "str | os.PathLike[str] | IO[Any]") -> Source:
    """Read a path, `-` for standard input, or an open file."""
    if file == "-":
        if sys.stdin is None:
            raise ParseError("<stdin>", 0, 0, "standard input is closed")
        name, data = "<stdin>", _read_all(getattr(sys.stdin, "buffer", sys.stdin), "<stdin>")
    elif isinstance(file, str | os.PathLike):
        name = os.fspath(file)
        with open(file, "rb") as stream:
            data = _read_all(stream, name, os.fstat(stream.fileno()).st_size)
    elif hasattr(file, "read"):
        name = str(getattr(file, "name", "<file>"))
        data = _read_all(file, name)
    else:
        raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
    return Source(name, _text_of(data, name))


def _read_all(stream: Any, name: str, expected: int = 0) -> bytes:
    data, line_start, size = io.BytesIO(), 0, expected if expected <= MAX_LINE_BYTES else 0
    while expected <= MAX_FILE_BYTES and (block := stream.read(max(size - data.tell(), 1 << 22))):
        block = block.encode("utf-8", "backslashreplace") if isinstance(block, str) else block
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


def _text_of(data: bytes, name: str) -> bytes:
    if not _is_plain(data):
        data = _decompressed(data, name)
        if not _is_plain(data):
            data = _decoded(data, name).encode()
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a")  # the end-of-file mark of DOS


def _is_plain(data: bytes) -> bool:
    """Nearly every file is, and then needs no copy and no import."""
    return data.isascii() and b"\0" not in data


def _decompressed(data: bytes, name: str) -> bytes:
    from xopen import xopen

    if data.startswith(b"PK\x03\x04"):
        raise ParseError(name, 0, 0, "this is a zip archive; unpack it, or use gzip, bzip2, xz or Zstandard")
    try:
        with xopen(io.BytesIO(data), "rb", threads=0) as stream:  # with threads it would run other programs
            return _read_all(stream, name)
    except (ParseError, MemoryError):
        raise
    except Exception as error:  # each format has errors of its own, with no common base
        raise ParseError(name, 0, 0, f"the compressed file is damaged or cut short ({error})") from None


def _decoded(data: bytes, name: str) -> str:
    from json import detect_encoding

    encoding = detect_encoding(data)
    try:
        text = data.decode(encoding, "pbenc.windows-1252")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ParseError(name, line, 0, f"the {encoding.upper()} text is damaged: {error.reason}") from None
    if (zero := text.find("\0")) >= 0:
        raise ParseError(name, text.count("\n", 0, zero) + 1, 0, "this is not a text file: it holds a zero byte")
    return _without_lookalikes(text.lstrip("\ufeff"))


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """For a byte that is not UTF-8. The five that Windows-1252 leaves out keep their codes, so that no names merge."""
    if not isinstance(error, UnicodeDecodeError) or error.encoding != "utf-8":
        raise error
    byte = error.object[error.start]
    return bytes([byte]).decode("cp1252", "ignore") or chr(byte), error.start + 1


codecs.register_error("pbenc.windows-1252", _as_windows_1252)


def _without_lookalikes(text: str) -> str:
    if not re.search(f"[{_BLANKS}{_MINUSES}]", text):
        return text
    pieces = re.split(f"({_EXACT_NAMES})", "\n" + text.replace("\r\n", "\n").replace("\r", "\n"))
    pieces[::2] = [re.sub(f"[{_BLANKS}]", " ", re.sub(f"[{_MINUSES}]", "-", each)) for each in pieces[::2]]
    return "".join(pieces)[1:]
