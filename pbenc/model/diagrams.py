"""Tables and automata. Each is a layered diagram whose paths spell the allowed values."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any

from pbenc._core.model.expressions import Store
from pbenc._core.model.lowering import Domains, Infeasible, Lowering
from pbenc.errors import EncodingTooLargeError
from pbenc.limits import MAX_TRANSITIONS
from pbenc.model.constraint import GlobalConstraint, post

Layer = dict[tuple[Any, Any], list[int]]  # (node, next node) -> the values that lead there
Transition = tuple[Hashable, int, Hashable]


class Table(GlobalConstraint):
    def __init__(self, variables: Sequence[int], rows: Collection[tuple[int, ...]]) -> None:
        self.variables, self._rows = variables, dict.fromkeys(rows)
        self.effort = 4 * len(rows) * len(variables) + 1

    def arguments(self) -> tuple[Any, ...]:
        return self.variables, list(self._rows)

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


class Automaton(GlobalConstraint):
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

    def arguments(self) -> tuple[Any, ...]:
        moves = [(state, *move) for state, each in self._moves.items() for move in each]
        return self.variables, 0, list(self._accepting), moves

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

    def expand(self, store: Store, domains: Domains) -> bool:
        """For one path a solution, it becomes deterministic: a state for each set of states, at each depth."""
        if not store.is_parsimonious or all(len(dict(moves)) == len(moves) for moves in self._moves.values()):
            return False
        start = (0, frozenset([0]))
        reached, transitions = {start: None}, list[Transition]()
        for layer in self._layers(domains.contains) or ():
            following = []
            for depth, states in reached:
                targets = defaultdict(set)
                for (state, target), values in layer.items():
                    if state in states:
                        for value in values:
                            targets[value].add(target)
                following += [((depth, states), value, (depth + 1, frozenset(each))) for value, each in targets.items()]
                if len(transitions) + len(following) > MAX_TRANSITIONS:
                    cause = f"a deterministic form of this automaton has more than {MAX_TRANSITIONS:,} transitions"
                    raise EncodingTooLargeError(f"{cause}, so it cannot be encoded parsimoniously")
            transitions += following
            reached = dict.fromkeys(target for _, _, target in following)
        accepting = [state for state in reached if not state[1].isdisjoint(self._accepting)]
        post(store, Automaton(self.variables, start, accepting, transitions))
        return True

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
