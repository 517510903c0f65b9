"""Derives the row that an encoding gets from the inequality as it was written, one step of normalising at a time.

At each stage the row is a table with a weight for each term. A part's value is a linear form of the problem's own
literals, even where a term means "none of the group" or "the chain stops here". So each step is arithmetic on the row,
with a small lemma for each part that changes. Such a lemma is shown by going through the part's cases.
"""

from collections.abc import Iterable, Sequence

from pbenc._core.proofs.prover import ProofWriter
from pbenc._core.proofs.stages import Input, Part, Stage
from pbenc.limits import decimal_text
from pbenc.presolve.signed import SignedSum


def _add_value(part: Part, total: SignedSum, weights: Sequence[int], factor: int) -> None:
    lits = [term.lit for term in part.terms]
    if part.is_chain:
        total.add(lits, [weight - before for before, weight in zip([0, *weights], weights, strict=False)], factor)
        return
    of_none = weights[lits.index(0)] if 0 in lits else 0
    total.constant += factor * of_none
    for (lit, unless), weight in zip(part.terms, weights, strict=True):
        if lit:
            total.add([lit], [weight - of_none], factor)
        if unless:
            total.add([unless], [weight], -factor)


def _exclusions(part: Part) -> list[list[int]]:
    """Clauses that exclude one term each. A chain's last comes first, so that each term decides the rest."""
    return [[-lit, unless] if unless else [-lit] for lit, unless in reversed(part.terms) if lit]


class Normalising:
    """Follows one inequality. With `sign` -1 it is the `>=` of an equality, whose stages only divide."""

    def __init__(self, writer: ProofWriter, source: int, parts: list[Part], first: Stage, sign: int) -> None:
        self._writer, self._parts, self._sign = writer, parts, sign
        self._stage, self._row = first, self._shifted(source)
        self._conditions: list[int] = []
        self._condition_weight = 0  # at least that of their negations in the row
        self._forbid_heavy()

    def _shifted(self, source: int) -> int:
        steps = []
        for part in self._parts:
            if part.shift:
                surplus = SignedSum(-self._sign * part.shift)
                _add_value(part, surplus, [1] * len(part.terms), self._sign * part.shift)
                steps += self._nonnegative(part, surplus)
        return self._derive(source, steps)

    def advance(self, stage: Stage) -> None:
        if stage.is_saturated:
            self._row = self._saturated(stage)
        else:
            steps = self._weakening(stage.weights, stage.divisor, stage.conditions)
            if stage.divisor > 1:
                steps.append(f"{decimal_text(stage.divisor)} d")
            self._row = self._derive(self._row, steps)
        self._stage = stage
        if stage.conditions:
            self._conditions = [each.lit for each in stage.conditions]
            self._condition_weight = stage.conditions[0].weight
            self._forbid_heavy()

    def restated(self, terms: list[Input]) -> int:
        """The row over these literals, which weigh no more than their parts do."""
        return self._derive(self._row, self._weakening([0] * len(self._stage.weights), 1, terms))

    def _forbid_heavy(self) -> None:
        """Over the terms that pass the bound alone, the row propagates the clauses against them."""
        table, bound, heavy = self._stage.weights, self._stage.bound, []
        if 0 <= bound < max(table, default=0):
            for part in self._parts:
                terms = zip(part.settled, part.weights_in(table), strict=True)
                found = [Input(part.begin, lit, weight) for lit, weight in terms if weight > bound]
                heavy += found[:1] if part.is_chain else found
            self.restated(heavy)

    def _weakening(self, table: list[int], factor: int, terms: list[Input]) -> list[str]:
        """What turns each part's value into `factor` times that in the table, and its listed terms."""
        by_part: dict[int, list[tuple[int, int]]] = {}
        for begin, lit, weight in terms:
            by_part.setdefault(begin, []).append((lit, weight))
        steps = []
        for part in self._parts:
            old, new, listed = part.weights_in(self._stage.weights), part.weights_in(table), by_part.get(part.begin, [])
            lost = [before - factor * after for before, after in zip(old, new, strict=True)]
            if len(old) == 1:  # which is most of them, and needs no form
                if rest := lost[0] - sum(weight for _, weight in listed):
                    steps.append(self._axiom(part.terms[0].lit, rest))
            elif listed or any(lost):
                surplus = SignedSum()
                _add_value(part, surplus, lost, self._sign)
                surplus.add([lit for lit, _ in listed], [weight for _, weight in listed], -self._sign)
                steps += self._nonnegative(part, surplus)
        return steps

    def _saturated(self, stage: Stage) -> int:
        """No part needs to fall short of its largest weight by more than the row's excess E.

        Suppose that the new row fails, so that the shortfalls add up to less than E. Then no part falls short by all of
        E, and every condition holds. The old shortfalls are then the new ones, which the old row forbids.
        """
        if all(len(part.terms) == 1 for part in self._parts):
            return self._derive(self._row, ["s"])
        excess = sum(max(part.weights_in(stage.weights)) for part in self._parts) - stage.bound
        heaviest = max(self._condition_weight, *self._stage.weights)
        slack = SignedSum(stage.bound)
        slack.add([-lit for lit in self._conditions], [excess] * len(self._conditions), 1)
        towards_none, towards_old = [], []
        for part in self._parts:
            old, new = part.weights_in(self._stage.weights), part.weights_in(stage.weights)
            _add_value(part, slack, new, -1)
            # `is_out` is 1 where a part that was cut has come down to 0.
            is_out = SignedSum()
            if old != new:
                is_out.constant = 1
                _add_value(part, is_out, [int(weight > 0) for weight in new], -1)
            towards_none += self._nonnegative(part, _sum_of([(_shortfall(part, new), 1), (is_out, -excess)]))
            difference = _sum_of([(_shortfall(part, new), 1), (_shortfall(part, old), -1), (is_out, heaviest)])
            towards_old += self._nonnegative(part, difference)
        negation = self._writer.suppose_not(constraint_text(self._writer, slack))
        none_is_out = self._derive(negation, [*towards_none, f"{decimal_text(excess)} d"])
        self._derive(self._row, [*towards_old, f"{none_is_out} {decimal_text(heaviest)} * +", f"{negation} +"])
        return self._writer.step("qed : -1")

    def _nonnegative(self, part: Part, form: SignedSum) -> list[str]:
        """The steps that add `form >= 0`, which holds in every case of the part."""
        costs, least = form.costs()
        if least == 0:
            return [self._axiom(lit, cost) for lit, cost in costs.items()]
        self._writer.suppose_not(constraint_text(self._writer, form))
        for clause in [*_exclusions(part), []]:
            self._writer.clause(clause)
        return [f"{self._writer.step('qed : -1')} +"]

    def _axiom(self, lit: int, factor: int) -> str:
        return f"{self._writer.name(lit)} {decimal_text(factor)} * +"

    def _derive(self, row: int, steps: list[str]) -> int:
        return self._writer.step(f"pol {row} {' '.join(steps)}") if steps else row


def _shortfall(part: Part, weights: list[int]) -> SignedSum:
    form = SignedSum(max(weights))
    _add_value(part, form, weights, -1)
    return form


def _sum_of(forms: Iterable[tuple[SignedSum, int]]) -> SignedSum:
    total = SignedSum()
    for form, factor in forms:
        total.constant += factor * form.constant
        total.add(form.coefficients.keys(), form.coefficients.values(), factor)
    return total


def constraint_text(writer: ProofWriter, form: SignedSum) -> str:
    """`form >= 0`"""
    costs, least = form.costs()
    terms = "".join(f"{decimal_text(cost)} {writer.name(lit)} " for lit, cost in costs.items())
    return f"{terms}>= {decimal_text(-least)}"
