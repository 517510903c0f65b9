"""Derives what presolve has found: its facts, the rows without the replaced variables, groups and the implied row."""

import itertools
from collections.abc import Sequence

from pbenc._core.presolve.structure import Substitution
from pbenc._core.proofs.prover import ProofWriter
from pbenc._core.proofs.stages import Source
from pbenc._core.rows import Rows
from pbenc.limits import decimal_text
from pbenc.presolve.factors import Implied
from pbenc.presolve.structure import Structure

Sources = list[Source]  # by row


class StructureProof:
    """For one run of presolve on the rows, whose inequalities have these numbers."""

    def __init__(self, writer: ProofWriter, rows: Rows, sources: Sources, structure: Structure) -> None:
        self._writer, self._structure = writer, structure
        self.sources = list(sources)
        for substitution in structure.reduced.substitutions:
            if not self._substitute(rows, substitution):
                break
            rows = substitution.apply(rows)
        inequalities = structure.inequalities
        self._group_rows = {tuple(sorted(inequalities.rows[row].lits)): row for row in inequalities.group_rows()}
        self._groups: dict[tuple[int, ...], int] = {}

    def _substitute(self, rows: Rows, substitution: Substitution) -> bool:
        """Each fact follows by propagation. Returns False if they refute the problem."""
        writer, facts = self._writer, substitution.facts
        if substitution.contradiction:
            writer.clause([substitution.contradiction])
        replacing: dict[int, str] = {}  # by literal: what, added to a row, puts its image in its place
        for lits in (facts[index].lits for index in range(len(facts))):
            number = writer.clause(lits)
            if not lits:
                return False
            replacing[-lits[0]] = str(number)
            if len(lits) == 1:
                replacing[lits[0]] = writer.name(-lits[0])
        is_replaced = bytearray(self._structure.variables + 1)
        for lit in replacing:
            is_replaced[abs(lit)] = True
        for index in rows.naming(bytes(is_replaced)):
            terms = [term for term in zip(*rows[index][:2], strict=True) if term[0] in replacing and term[1]]
            at_least, at_most = self.sources[index]
            self.sources[index] = Source(
                at_least and self._replace(at_least, terms, 1, replacing),
                at_most and self._replace(at_most, terms, -1, replacing),
            )
        return True

    def _replace(self, source: int, terms: list[tuple[int, int]], sign: int, replacing: dict[int, str]) -> int:
        steps = (f" {replacing[lit if sign * w > 0 else -lit]} {decimal_text(abs(w))} * +" for lit, w in terms)
        return self._writer.step(f"pol {source}{''.join(steps)}")

    def _inequality(self, row: int) -> str:
        """Presolve works on them saturated."""
        source, is_at_least = self._structure.inequalities.origin(row)
        return f"{self.sources[source][not is_at_least]} s"

    def at_most_one(self, lits: Sequence[int]) -> int:
        group = tuple(sorted(lits))
        if group not in self._groups:
            row = self._group_rows.get(group)
            weights = [] if row is None else self._structure.inequalities.rows[row].weights
            if row is not None and weights[0] == weights[-1]:
                self._groups[group] = self._writer.step(f"pol {self._inequality(row)} {weights[0]} d")
            else:
                self._groups[group] = self._clique(group)
        return self._groups[group]

    def _clique(self, lits: tuple[int, ...]) -> int:
        """From its pairs. A group of k, taken k - 1 times, and the k pairs of one more, over k, is the next group."""
        writer = self._writer
        writer.line("setlvl 2;")
        steps = [str(writer.clause([-lits[0], -lits[1]]))]
        for size, lit in itertools.islice(enumerate(lits), 2, None):
            pairs = [f"{writer.clause([-other, -lit])} +" for other in lits[:size]]
            steps += [f"{size - 1} *", *pairs, f"{size} d"]
        writer.line("setlvl 0;")
        group = writer.step(f"pol {' '.join(steps)}")
        writer.line("wiplvl 2;")
        return group

    def implied_row(self, implied: Implied) -> int:
        """It is one sum, with the multipliers that made it."""
        summands = [(self._inequality(row), factor) for row, factor in implied.factors.of_inequalities.items()]
        for index, factor in implied.factors.of_groups.items():
            lits = self._structure.groups[index].lits
            # An exactly-one group may count negatively, which is its clause.
            summands.append((str(self.at_most_one(lits) if factor > 0 else self._writer.clause(lits)), abs(factor)))
        first, *others = (f"{constraint} {decimal_text(factor)} *" for constraint, factor in summands if factor)
        return self._writer.step(" ".join(["pol", first, *(f"{each} +" for each in others)]))
