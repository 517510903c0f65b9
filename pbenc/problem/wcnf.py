"""WCNF in the form of the MaxSAT Evaluation 2022: `h` before a hard clause, a cost before a soft one, no header."""

import os
import re
import warnings

from pbenc.encoder.dimacs import DimacsSink
from pbenc.encoder.files import Destination
from pbenc.limits import decimal_text
from pbenc.problem.problem import Objective, Problem


def names_wcnf(target: object) -> bool:
    return isinstance(target, str | os.PathLike) and bool(re.search(r"(?i)\.wcnf(\.(gz|bz2|xz))?$", os.fspath(target)))


class WcnfSink(DimacsSink):
    line_prefix = b"h "

    def __init__(self, destination: Destination, problem: Problem) -> None:
        objective = problem.objective or Objective([], [])
        offset = objective.costs().offset
        self._soft = problem.soft_clauses()
        costs = [cost for cost, _ in self._soft]
        if max(costs, default=0) >= 2**63 or sum(costs) >= 2**64 - 1:
            limits = "each weight below 2^63 and their sum below 2^64 - 1"
            warnings.warn(f"MaxSAT solvers cannot read this WCNF: they need {limits}", stacklevel=3)
        formula = f"objective = {decimal_text(objective.sense * offset)} {'+' if objective.sense > 0 else '-'} cost"
        super().__init__(destination, [formula, *problem.name_comments()])

    def header(self) -> bytes:
        return b""

    def footer(self) -> bytes:
        return "".join(f"{decimal_text(cost)} {lit} 0\n" for cost, lit in self._soft).encode()
