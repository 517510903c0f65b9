"""`pbenc minizinc`"""

import json
import os
import sys
from argparse import Namespace
from pathlib import Path

from pbenc import __version__, flatzinc
from pbenc.cli.messages import note
from pbenc.encoder.files import writing

# Not `-m pbenc`, which would let a script beside the user's model shadow a module.
_LAUNCHER = "import sys; sys.path[:] = filter(None, sys.path); from pbenc.cli import main; sys.exit(main())"


def _relay() -> list[str]:
    """MiniZinc resolves a link, and so would leave a virtual environment. This starts Python again through the link."""
    if os.name == "nt" or os.path.realpath(sys.executable) == sys.executable:  # Windows has a launcher, and no exec
        return []
    return [sys.executable, "-I", "-S", "-c", "import os, sys; os.execv(sys.argv[1], sys.argv[1:])"]


def _users_folder() -> Path:
    if os.name == "nt":
        return Path(os.environ.get("APPDATA") or os.path.expanduser("~/AppData/Roaming"), "MiniZinc", "solvers")
    return Path(os.path.expanduser("~/.minizinc/solvers"))


def run(args: Namespace) -> int:
    folder = Path(args.folder or _users_folder())
    configuration = {
        "id": "org.pbenc.pbenc",
        "name": "pbenc",
        "description": "Integer models to SAT through pseudo-Boolean rows and at-most-one groups",
        "version": __version__,
        "executable": [*_relay(), sys.executable, "-c", _LAUNCHER, "solve"],
        "mznlib": str(Path(flatzinc.__file__).resolve().parent / "mznlib"),
        "tags": ["pbenc", "sat", "int"],
        "stdFlags": ["-a", "-n", "-s", "-t", "-f", "-i", "-r", "-p", "-v"],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    folder.mkdir(parents=True, exist_ok=True)
    with writing(folder / "pbenc.msc") as write:
        # MiniZinc reads no \u escapes.
        write(json.dumps(configuration, indent=2, ensure_ascii=False).encode(errors="surrogateescape") + b"\n")
    note(f"wrote {folder / 'pbenc.msc'}; now run `minizinc --solver pbenc MODEL.mzn`")
    return 0
