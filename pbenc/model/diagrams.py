"""Tables and automata. Each is a layered diagram whose paths spell the allowed values."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any

from pbenc._core.model.lowering import Domains, Infeasible, Lowering
from pbenc.model.constraint import Constraint

Layer = dict[tuple[Any, Any], list[int]]  # (node, next node) -> the values that lead there
Transition = tuple[Hashable, int, Hashable]


class Table(Constraint):
    def __init__(self, variables: Sequence[int], rows: Collection[tuple[int, ...]]) -> None:
        self.variables, self._rows = variables, dict.fromkeys(rows)
        self.effort = 4 * len(rows) * len(variables) + 1

    def holds(self, values: Sequence[int]) -> bool:
        return tuple(values) in self._rows

    def _possible(self, contains: Callable[[int, int], bool]) -> list[tuple[int, ...]]:
        rows = list(self._rows)
        for column, var in enumerate(self.variables):
            present = {row[column] for row in rows}
            if gone := {value for value in present if not contains(var, value)}:
                rows = [row for row in rows if row[column] not in gone]
        return rows

    def narrow(self, domains: Domains) -> None:
        if not (rows := self._possible(domains.contains)):
            raise Infeasible
        for var, column in zip(self.variables, zip(*rows, strict=True), strict=True):
            domains.keep(var, set(column))

    def lower(self, lowering: Lowering) -> None:
        rows = self._possible(lowering.contains)
        if len(self.variables) == 2 or not rows:
            lowering.pairs(self.variables[0], self.variables[-1], rows)
        elif len(self.variables) > 2:
            lowering.diagram(self.variables, _reduced_trie(rows))


def _reduced_trie(rows: list[tuple[int, ...]]) -> list[Layer]:
    """From the last column back. Prefixes that have the same continuations are one node."""
    layers: list[Layer] = []
    nodes = dict.fromkeys(sorted(rows), 0)  # by prefix
    for _ in rows[0]:
        continuations = defaultdict(list)
        for prefix, node in nodes.items():
            continuations[prefix[:-1]].append((prefix[-1], node))
        numbers: dict[tuple[tuple[int, int], ...], int] = {}
        nodes = {prefix: numbers.setdefault(tuple(edges), len(numbers)) for prefix, edges in continuations.items()}
        layers.append(defaultdict(list))
        for edges, source in numbers.items():
            for value, target in edges:
                layers[-1][source, target].append(value)
    return [dict(layer) for layer in reversed(layers)]


class Automaton(Constraint):
    """It need not be deterministic."""

    def __init__(
        self,
        variables: Sequence[int],
        start: Hashable,
        accepting: Collection[Hashable],
        transitions: Collection[Transition],
    ) -> None:
        numbers = {start: 0}
        self._moves: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for state, value, following in dict.fromkeys(transitions):
            source = numbers.setdefault(state, len(numbers))
            self._moves[source].append((value, numbers.setdefault(following, len(numbers))))
        self._accepting = {numbers[state] for state in accepting if state in numbers}
        self.variables, self.effort = variables, 4 * len(variables) * len(transitions) + 1

    def holds(self, values: Sequence[int]) -> bool:
        states = {0}
        for given in values:
            states = {following for state in states for value, following in self._moves[state] if value == given}
        return not states.isdisjoint(self._accepting)

    def _layers(self, contains: Callable[[int, int], bool]) -> list[Layer] | None:
        """The edges on paths from the start to an accepting state, or None if there is no such path."""
        layers: list[Layer] = []
        states = {0}
        for var in self.variables:
            layers.append({})
            for state in sorted(states):
                for value, following in self._moves[state]:
                    if contains(var, value):
                        layers[-1].setdefault((state, following), []).append(value)
            states = {following for _, following in layers[-1]}
        states &= self._accepting
        for depth, layer in reversed(list(enumerate(layers))):
            layers[depth] = {edge: values for edge, values in layer.items() if edge[1] in states}
            states = {state for state, _ in layers[depth]}
        return layers if states else None

    def narrow(self, domains: Domains) -> None:
        if (layers := self._layers(domains.contains)) is None:
            raise Infeasible
        for var, layer in zip(self.variables, layers, strict=True):
            domains.keep(var, {value for values in layer.values() for value in values})

    def lower(self, lowering: Lowering) -> None:
        layers = self._layers(lowering.contains)
        if layers is None:
            lowering.pairs(self.variables[0], self.variables[0], [])
        elif layers:
            last: Layer = {}
            for (state, _), values in layers[-1].items():
                last[state, 0] = sorted({*last.get((state, 0), ()), *values})
            lowering.diagram(self.variables, [*layers[:-1], last])
