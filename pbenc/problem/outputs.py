"""The formats that a problem is written in, and the names that ask for them."""

import os
import re

OUTPUTS = ("cnf", "wcnf", "opb")


def output_named(target: object) -> str | None:
    """The format that a path's suffix names, before that of a compression."""
    name = os.fspath(target) if isinstance(target, str | os.PathLike) else ""
    found = re.search(rf"(?i)\.({'|'.join(OUTPUTS)})(\.(gz|bz2|xz))?$", name)
    return found[1].lower() if found else None
