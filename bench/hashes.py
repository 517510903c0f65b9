"""Prints a hash of what `pbenc encode` writes for each file, to compare platforms: python bench/hashes.py PATH...

It imports nothing of the benchmarks, so that the Python of any platform can run it.
"""

import argparse
import hashlib
import sys
import tempfile
from pathlib import Path

from pbenc.cli import main


def files_in(paths):
    for path in paths:
        found = [each for each in path.rglob("*") if each.is_file()] if path.is_dir() else [path]
        yield from sorted(found, key=Path.as_posix)  # Windows would sort them without regard to case


def hash_of(path):
    with tempfile.TemporaryDirectory() as folder:
        formula = Path(folder, "formula.cnf")
        if main(["encode", str(path), "-o", str(formula)]):
            return "refused"
        return hashlib.sha256(formula.read_bytes()).hexdigest()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="a problem, or a folder of them")
    sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    for path in files_in(parser.parse_args().paths):
        print("hash", hash_of(path), path.name, flush=True)
