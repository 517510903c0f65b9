"""Constraints that select among integers: maximum, element and all-different."""

import itertools
from collections.abc import Sequence
from typing import Any

from pbenc._core import tuning
from pbenc._core.model.expressions import BoolVar, Expression, Store, join
from pbenc._core.model.lowering import Domains, Lowering
from pbenc.errors import InvalidConstraintError
from pbenc.model.constraint import GlobalConstraint, post, result_of


class Maximum(GlobalConstraint):
    def __init__(self, operands: Sequence[int], result: int) -> None:
        self.variables, self.effort = [result, *operands], len(operands) + 2

    def arguments(self) -> tuple[Any, ...]:
        return self.variables[1:], self.variables[0]

    def holds(self, values: Sequence[int]) -> bool:
        return values[0] == max(values[1:])

    def narrow(self, domains: Domains) -> None:
        result, *operands = self.variables
        domains.restrict(result, max(map(domains.low, operands)), max(map(domains.high, operands)))
        for var in operands:
            domains.restrict(var, None, domains.high(result))
        # Decimals leave wide gaps. One from a file keeps them, since stored answers rely on its numbering.
        if not self.line and sum(map(domains.size, operands)) < min(domains.size(result), tuning.MAX_UNARY):
            domains.keep(result, itertools.chain(*map(domains.values, operands)))

    def expand(self, store: Store, domains: Domains) -> bool:
        sizes = list(map(domains.size, self.variables))
        if max(sizes) <= tuning.MAX_UNARY and sum(sizes) + sizes[0] * len(sizes) <= tuning.MAX_ORDERED_MAXIMUM:
            return False
        result, *operands = map(store.integer, self.variables)
        for operand in operands:
            store.post(operand <= result)
        store.post(join(False, [operand >= result for operand in operands]))
        return True

    def ask(self, lowering: Lowering) -> None:
        lowering.want(self.variables, order=True)

    def lower(self, lowering: Lowering) -> None:
        lowering.maximum(self.variables[0], self.variables[1:])


def extreme(store: Store, sign: int, operands: Sequence[Any], result: Any = None) -> Any:
    """The maximum for sign 1, the minimum for sign -1."""
    if not operands:
        raise InvalidConstraintError("there is no minimum or maximum of nothing")
    variables = sorted({store.variable(sign * operand) for operand in operands})
    if result is not None:
        return post(store, Maximum(variables, store.variable(sign * result)))
    return sign * result_of(store, ("max", *variables), lambda found: Maximum(variables, found))


def absolute(store: Store, operand: Any, result: Any = None) -> Any:
    found = extreme(store, 1, [operand, -operand], result)
    store.post((found if result is None else result) >= 0)
    return found


class Lookup(GlobalConstraint):
    """The result is `constants[index]`."""

    def __init__(self, constants: Sequence[int], index: int, result: int) -> None:
        self.variables, self._constants, self.effort = [index, result], constants, len(constants) + 20

    def arguments(self) -> tuple[Any, ...]:
        return self._constants, *self.variables

    def holds(self, values: Sequence[int]) -> bool:
        return 0 <= values[0] < len(self._constants) and self._constants[values[0]] == values[1]

    def narrow(self, domains: Domains) -> None:
        (index, result), constants = self.variables, self._constants
        domains.restrict(index, 0, len(constants) - 1)
        possible = [position for position in domains.values(index) if domains.contains(result, constants[position])]
        domains.keep(index, possible)
        domains.keep(result, [constants[position] for position in possible])

    def lower(self, lowering: Lowering) -> None:
        index, result = self.variables
        lowering.tabulate([index], result, [self._constants[position] for position in lowering.values_of(index)])


class Element(GlobalConstraint):
    """The result is `options[index]`."""

    def __init__(self, options: Sequence[int], index: int, result: int) -> None:
        self.variables, self.effort = [index, result, *options], len(options) + 20

    def arguments(self) -> tuple[Any, ...]:
        return self.variables[2:], *self.variables[:2]

    def holds(self, values: Sequence[int]) -> bool:
        return 0 <= values[0] < len(values) - 2 and values[2 + values[0]] == values[1]

    def narrow(self, domains: Domains) -> None:
        index, result, *options = self.variables
        domains.restrict(index, 0, len(options) - 1)
        low, high = domains.low(result), domains.high(result)
        spans = {at: (domains.low(options[at]), domains.high(options[at])) for at in domains.values(index)}
        spans = {at: span for at, span in spans.items() if span[0] <= high and span[1] >= low}
        domains.keep(index, spans)
        domains.restrict(result, min(span[0] for span in spans.values()), max(span[1] for span in spans.values()))

    def expand(self, store: Store, domains: Domains) -> bool:
        index, result, *options = self.variables
        positions = domains.values(index)
        if all(domains.size(options[at]) == 1 for at in positions):
            post(store, Lookup([domains.low(option) for option in options], index, result))
            return True
        for at in positions:
            store.post(store.integer(result) == store.integer(options[at]), [store.literal(store.integer(index) == at)])
        return True


def element(store: Store, options: Sequence[Any], index: Any, result: Any = None) -> Any:
    """`options[index]`, counting from 0. The index is kept in range."""
    has_variables = any(isinstance(option, Expression) for option in options)
    entries = list(map(store.variable if has_variables else int, options))
    kind, position = Element if has_variables else Lookup, store.variable(index)
    if result is not None:
        return post(store, kind(entries, position, store.variable(result)))
    return result_of(store, (kind.__name__, position, *entries), lambda found: kind(entries, position, found))


class AllDifferent(GlobalConstraint):
    def __init__(self, variables: Sequence[int]) -> None:
        self.variables = variables

    def arguments(self) -> tuple[Any, ...]:
        return (self.variables,)

    def holds(self, values: Sequence[int]) -> bool:
        return len(set(values)) == len(values)

    def expand(self, store: Store, domains: Domains) -> bool:
        """A few integers over many values differ in pairs."""
        most = max(map(domains.size, self.variables), default=0)
        if most <= min(tuning.MAX_SPARSITY * len(self.variables) + tuning.MAX_BY_VALUE, tuning.MAX_UNARY):
            return False
        for first, second in itertools.combinations(map(store.integer, self.variables), 2):
            store.post(first != second)
        return True

    def lower(self, lowering: Lowering) -> None:
        lowering.all_different(self.variables)


def all_different(store: Store, operands: Sequence[Any]) -> None:
    post(store, AllDifferent(list(map(store.variable, operands))))


def inverse(store: Store, forward: Sequence[Any], first: int, backward: Sequence[Any], second: int) -> None:
    """`forward[i] == j` exactly if `backward[j] == i`, where `i` counts from `first` and `j` from `second`."""
    for operands, others, start in ((forward, backward, second), (backward, forward, first)):
        all_different(store, operands)
        for operand in operands:
            store.post(join(True, [operand >= start, operand < start + len(others)]))
    for (i, there), (j, back) in itertools.product(enumerate(forward, first), enumerate(backward, second)):
        store.post(there == j, iff=store.literal(back == i))


def parity(store: Store, truths: Sequence[Any]) -> BoolVar:
    """True exactly if an odd number of the truths are."""
    queue = [store.boolean(store.literal(truth)) for truth in truths or [False]]
    for first in range(0, 2 * len(queue) - 2, 2):
        queue.append(store.boolean(store.literal(queue[first] ^ queue[first + 1])))
    return queue[-1]
