"""WCNF in the form of the MaxSAT Evaluation 2022: `h` before a hard clause, a cost before a soft one, no header."""

import warnings
from collections.abc import Iterable

from pbenc.encoder.arguments import File
from pbenc.encoder.dimacs import DimacsSink
from pbenc.limits import decimal_text
from pbenc.problem.problem import Objective, Problem


class WcnfSink(DimacsSink):
    line_prefix = b"h "

    def __init__(self, destination: File, problem: Problem, comments: Iterable[str]) -> None:
        objective = problem.objective or Objective([], [])
        offset = objective.costs().offset
        self._soft = problem.soft_clauses()
        costs = [cost for cost, _ in self._soft]
        if max(costs, default=0) >= 2**63 or sum(costs) >= 2**64 - 1:
            limits = "each weight below 2^63 and their sum below 2^64 - 1"
            warnings.warn(f"MaxSAT solvers cannot read this WCNF: they need {limits}", stacklevel=3)
        super().__init__(destination, [*objective.comments(offset), *comments])

    def header(self) -> bytes:
        return b""

    def footer(self) -> bytes:
        return "".join(f"{decimal_text(cost)} {lit} 0\n" for cost, lit in self._soft).encode()
