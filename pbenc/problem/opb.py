"""Writes OPB in the strict form of the pseudo-Boolean competition: linear rows over xN, with `>=` and `=` alone."""

import itertools
from collections.abc import Iterator

from pbenc._core.normalise import WrittenInequality, inequalities_of
from pbenc._core.rows import WrittenRow
from pbenc.encoder.arguments import File
from pbenc.encoder.dimacs import comment_lines
from pbenc.encoder.files import check_holds_no_formula, writing
from pbenc.errors import EncodingTooLargeError
from pbenc.limits import MAX_VARIABLE, decimal_text
from pbenc.presolve.signed import SignedSum
from pbenc.problem.problem import Objective, Problem


def write_opb(problem: Problem, destination: File, as_wbo: bool = False) -> tuple[int, int]:
    """Returns the numbers of rows and variables. Each variable that this adds follows from the others.

    In WBO, each term of the objective is a soft row of one literal. Without an objective there is no WBO.
    """
    return _write(_Writer(problem, None), problem, destination, as_wbo and problem.objective is not None, [])


def write_strict_form(problem: Problem, destination: File, comment: str) -> Problem:
    """Returns the problem that the file states, row for row. Its first variables are those of the given one."""
    strict = Problem(problem.source)
    writer = _Writer(problem, strict)
    _write(writer, problem, destination, False, [comment])
    strict.names, strict.ids = problem.names + [None] * (writer.top - problem.variables), problem.ids
    return strict


def _write(writer: "_Writer", problem: Problem, destination: File, as_wbo: bool, remarks: list[str]) -> tuple[int, int]:
    goal = problem.objective
    offset = goal.costs().offset if goal and as_wbo else 0
    comments = [
        *(goal.comments(offset) if goal and (goal.sense, goal.scale, offset) != (1, 1, 0) else ()),
        *problem.projection_comments(),
    ]
    soft = (problem.costs() or {-writer.truth(): 1}) if as_wbo else {}  # clasp needs a soft row
    # The top cost excludes nothing. It is optional, but clasp needs one.
    top_cost = sum(soft.values()) + 1
    objective = f"soft: {decimal_text(top_cost)} ;\n" if as_wbo else writer.objective()
    lines = [*itertools.starmap(writer.soft_row, soft.items()), *writer.rows()]
    if (top := problem.dimacs_id(writer.top)) > MAX_VARIABLE:
        raise EncodingTooLargeError(f"no variable id is left: ids end at {MAX_VARIABLE}, auxiliaries included")
    header = f"#variable= {top} #constraint= {len(lines)}"
    if as_wbo:
        least, most, total = (decimal_text(each(list(soft.values()) or [0])) for each in (min, max, sum))
        header += f" #soft= {len(soft)} mincost= {least} maxcost= {most} sumcost= {total}"
    # clasp 3.3 refuses a field that it does not know, unless the mark of a comment comes before it.
    header += f" * #equal= {writer.equations} intsize= {max(writer.largest_sum, top_cost).bit_length()}"
    comments = [header, *remarks, *comments, *problem.name_comments()]
    check_holds_no_formula(destination)
    with writing(destination) as write:
        write("".join([comment_lines("*", comments), objective, *lines]).encode())
    return len(lines), top


class _Writer:
    """`written` also gets each row and the objective."""

    def __init__(self, problem: Problem, written: Problem | None) -> None:
        self._written = written
        self._problem, self.top, self._true = problem, problem.variables, 0
        self._unused = set(range(1, self.top + 1))
        self.equations = 0
        self.largest_sum = 0  # of the sizes of the numbers in one row, or in the objective

    def _new_variable(self) -> int:
        self.top += 1
        return self.top

    def truth(self) -> int:
        """A variable that is fixed, since the form has neither constants nor empty sums."""
        self._true = self._true or self._new_variable()
        return self._true

    def _row(self, coefficients: dict[int, int], relation: str, bound: int) -> str:
        if relation == "=":
            self.equations += 1
        if self._written:
            self._written.rows.append(coefficients.keys(), coefficients.values(), relation, bound)
        self._measure(coefficients, bound)
        return f"{self._text(coefficients)} {relation} {decimal_text(bound)} ;\n"

    def _measure(self, coefficients: dict[int, int], bound: int) -> None:
        self.largest_sum = max(self.largest_sum, sum(map(abs, coefficients.values())) + abs(bound))

    def _text(self, coefficients: dict[int, int]) -> str:
        terms = {var: weight for var, weight in coefficients.items() if weight} or {self.truth(): 0}
        self._unused.difference_update(terms)
        number = self._problem.dimacs_id
        return " ".join(f"{'+' * (weight >= 0)}{decimal_text(weight)} x{number(var)}" for var, weight in terms.items())

    def objective(self) -> str:
        if self._problem.objective is None:
            return ""
        lits, weights, constant, sense, _ = self._problem.objective
        total = SignedSum(sense * constant)
        total.add(lits, weights, sense)
        if total.constant:
            total.add([self.truth()], [total.constant], 1)
        if self._written:
            self._written.objective = Objective(list(total.coefficients), list(total.coefficients.values()))
        self._measure(total.coefficients, 0)
        return f"min: {self._text(total.coefficients)} ;\n"

    def soft_row(self, lit: int, cost: int) -> str:
        """It is broken if the literal is true."""
        return f"[{decimal_text(cost)}] " + self._row({abs(lit): -1 if lit > 0 else 1}, ">=", int(lit < 0))

    def rows(self) -> Iterator[str]:
        problem = self._problem
        for rows, replaced in ((problem.rows, problem.soft_definitions()), (problem.clauses, {})):
            for index in range(len(rows)):
                yield from self._lines(replaced.get(index) or rows[index], index)
        for var in sorted(self._unused):  # a reader knows only those that occur
            yield self._row({var: 1}, ">=", 0)
        if self._true or not self.top:
            yield self._row({self.truth(): 1}, "=", 1)

    def _lines(self, row: WrittenRow, index: int) -> Iterator[str]:
        if row.op == "==" and not row.when and not row.iff:
            excess = SignedSum(-row.bound)
            excess.add(row.lits, row.weights, 1)
            yield self._row(excess.coefficients, "=", -excess.constant)
            return
        below = 0  # the variable of a `!=`; only one of a row's two comparisons can be that
        for inequality in inequalities_of(row, index, parsimonious=True):
            conditions = [] if inequality.defines_side else [*row.when, *filter(None, [inequality.truth])]
            if inequality.side:
                below = below or self._new_variable()
                conditions.insert(0, inequality.side * below)
            yield self._inequality(row, inequality, conditions)

    def _inequality(self, row: WrittenRow, inequality: WrittenInequality, conditions: list[int]) -> str:
        """A condition that fails makes up for the largest shortfall."""
        sign = 1 if inequality.negate else -1
        slack = SignedSum(-sign * inequality.bound)  # which is to be at least 0
        slack.add(row.lits, row.weights, sign)
        if conditions:
            shortfall = max(0, -slack.costs().offset)
            slack.add([-lit for lit in conditions], [shortfall] * len(conditions), 1)
        return self._row(slack.coefficients, ">=", -slack.constant)
