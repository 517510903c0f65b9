"""The modules that old pickles name and that have moved since.

Pickles of 0.2.0 to 0.4.0 also name classes and functions that are still where they were, as the files of tests/stored
show. Whoever moves one adds its old place here. pickles.py reads only their names and attributes, so any class will do.
"""

import sys

MOVED = {"pbenc.clauses": "pbenc.encoder.clauses", "pbenc.encodings": "pbenc.encoder.encodings"}


def restore_old_names() -> None:
    """Once the package has imported the new ones."""
    sys.modules.update({old: sys.modules[new] for old, new in MOVED.items()})
    vars(sys.modules["pbenc.encoder"])["Added"] = sys.modules["pbenc.encoder.encoder"].Added
