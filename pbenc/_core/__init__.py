"""The compiled core. Nothing here is public."""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES


def _is_built(folder: str) -> bool:
    return any(os.path.exists(os.path.join(folder, "cnf" + suffix)) for suffix in EXTENSION_SUFFIXES)


# In the root of a clone, the unbuilt source folder shadows the installed package: borrow its extensions.
if not _is_built(__path__[0]):
    _installed = list(filter(_is_built, (os.path.join(entry, "pbenc", "_core") for entry in sys.path)))
    if not _installed:
        raise ImportError("the core of pbenc is not compiled for this Python: run `pip install -e .` in the clone")
    __path__.insert(0, _installed[0])
