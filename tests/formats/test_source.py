"""From the bytes of a file to its text."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys

import pytest
from support import read

import pbenc
from pbenc.formats.source import load

ROWS = "".join(f"+{number} x{number} >= 0 ;\n" for number in range(1, 200)).encode()


def text_of(data):
    return load(io.BytesIO(data)).text.decode()


def zstandard(data):
    """One frame with one raw block, by RFC 8878."""
    return b"\x28\xb5\x2f\xfd\xa0" + len(data).to_bytes(4, "little") + (len(data) << 3 | 1).to_bytes(3, "little") + data


COMPRESSIONS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress, "zst": zstandard}


@pytest.mark.parametrize("suffix", COMPRESSIONS)
def test_a_compressed_file_is_read_whole_or_refused(suffix):
    packed = COMPRESSIONS[suffix](ROWS)
    assert text_of(packed + packed) == 2 * ROWS.decode()
    for end in range(20, len(packed), 7):
        for cut in (packed[:end], packed + packed[:end]):
            with pytest.raises(pbenc.ParseError, match="damaged or cut short"):
                text_of(cut)


@pytest.mark.parametrize("suffix", COMPRESSIONS)
def test_the_content_tells_the_compression_and_not_the_name(file_with, suffix):
    for content in ("\xe9 >= 1;".encode(), gzip.compress("\xe9 >= 1;".encode("utf-16"))):
        assert list(pbenc.read(file_with(content, f"a.opb.{suffix}")).variables) == ["\xe9"]


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", ["a >= 1;\n", "*\u65e5\u672c \U0001f375\n"])
def test_unicode_in_each_width(text, encoding, mark):
    assert text_of((mark + text).encode(encoding)) == text


def test_windows_1252_may_stand_beside_utf_8():
    assert text_of("caf\xe9 \u20ac ".encode() + "caf\xe9 \u20ac".encode("cp1252")) == "caf\xe9 \u20ac caf\xe9 \u20ac"


def test_no_two_bytes_give_the_same_name():
    rows = b"".join(b'"a%c" >= 0;\n' % byte for byte in range(128, 256))
    assert len(read(rows).variables) == 128


def test_damaged_utf_16_is_refused_at_its_line():
    with pytest.raises(pbenc.ParseError, match=":2: the UTF-16 text is damaged"):
        text_of("a >= 1;\nb".encode("utf-16")[:-1])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_only_names_keep_their_odd_blanks_and_minus_signs(end):
    text = '* var 1 a\u2212\xa0b\n\u22121\xa0"c\u2212\xa0d" >= \u20131;\n'
    assert text_of(text.replace("\n", end).encode()) == '* var 1 a\u2212\xa0b\n-1 "c\u2212\xa0d" >= -1;\n'


def test_a_plain_file_loads_no_library(file_with):
    program = "import sys, pbenc; pbenc.read(sys.argv[1]); sys.exit('xopen' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program, file_with(ROWS)]).returncode == 0
