"""What a store has gained since an earlier time. A store only grows, so that is all that a copy of it needs."""

from collections.abc import Sequence
from typing import NamedTuple

from pbenc._core.model.expressions import Store
from pbenc._core.rows import WrittenRow
from pbenc.model.constraint import GlobalConstraint


class Size(NamedTuple):
    variables: int
    rows: int
    constraints: int


def size_of(store: Store) -> Size:
    return Size(len(store), len(store.rows), len(store.constraints))


class Variable(NamedTuple):
    low: int | None
    high: int | None
    name: str | None
    domain: Sequence[int] | None
    definition: int | None  # the index of its row


class Addition(NamedTuple):
    start: Size
    variables: list[Variable]
    rows: list[WrittenRow]
    constraints: list[GlobalConstraint]

    def apply(self, store: Store) -> None:
        """Give a copy of the earlier store whatever it lacks of this."""
        variables, rows, constraints = (now - then for now, then in zip(size_of(store), self.start, strict=True))
        for low, high, name, domain, definition in self.variables[variables:]:
            var = store.new_int(low, high, name, domain).ref
            if definition is not None:
                store.definitions[var] = definition
        for row in self.rows[rows:]:
            store.rows.append(*row)
        store.constraints.extend(self.constraints[constraints:])


def added_since(store: Store, start: Size) -> Addition:
    lows, highs, names = store.lows, store.highs, store.names
    variables = [
        Variable(lows[var], highs[var], names[var], store.domains.get(var), store.definitions.get(var))
        for var in range(start.variables + 1, len(store) + 1)
    ]
    rows = [store.rows[index] for index in range(start.rows, len(store.rows))]
    return Addition(start, variables, rows, store.constraints[start.constraints :])
