"""The formats that a problem is written in, the names that ask for them, and their comments."""

import os
import re

from pbenc.problem.problem import Problem

OUTPUTS = ("cnf", "wcnf", "opb", "wbo")
ROW_OUTPUTS = ("opb", "wbo")
DIMACS_NAMES = ("cnf", "wcnf", "dimacs")
NOT_DIMACS = ("opb", "wbo", "lp", "mps", "fzn")
ONLY_READ = ("lp", "mps", "fzn", "mzn", "knf")
PARSIMONIOUS_NUMBERING = "numbering parsimonious"


def output_named(target: object, suffixes: tuple[str, ...] = OUTPUTS) -> str | None:
    """Which of these a path's suffix is, before that of a compression."""
    name = os.fspath(target) if isinstance(target, str | os.PathLike) else ""
    found = re.search(rf"(?i)\.({'|'.join(suffixes)})(\.(gz|bz2|xz|zst))?$", name)
    return found[1].lower() if found else None


def file_comments(problem: Problem, parsimonious: bool, show: bool = False) -> list[str]:
    """For DIMACS. A parsimonious formula numbers a model's integers in another way, which `pbenc decode` must know."""
    numbering = [PARSIMONIOUS_NUMBERING] if parsimonious else []
    return [*numbering, *problem.name_comments(), *problem.projection_comments(show), *problem.counting_comments]
