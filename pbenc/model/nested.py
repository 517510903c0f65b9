"""Arguments that are one item, an array, or iterables of those."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from pbenc._core.model.expressions import Expression, Store, handle_arrays, is_array
from pbenc._core.rows import in_order
from pbenc.errors import InvalidConstraintError


def flatten(values: Any, ordered: str = "") -> list[Any]:
    """The items of an array or of nested iterables, or a list of the one item.

    With `ordered`, the name of an argument whose order matters, a set is refused.
    """
    if isinstance(values, Expression):
        return [values]
    if type(values) is list and all(isinstance(item, Expression) for item in values):
        return list(values)
    items: list[Any] = []
    pending = [iter([values])]
    while pending:
        for item in pending[-1]:
            if isinstance(item, Expression):
                items.append(item)
            elif is_array(item):
                from pbenc.model.arrays import as_objects

                items += as_objects(item).ravel().tolist()
            elif isinstance(item, Iterable) and not isinstance(item, str | bytes):
                if isinstance(item, Mapping):
                    raise InvalidConstraintError("a dict is ambiguous here; pass its .values()")
                pending.append(iter(in_order(item, ordered) if ordered else item))
                break
            else:
                items.append(item)
        else:
            pending.pop()
    return items


def references(store: Store, conditions: Any) -> list[int]:
    """For each condition, a reference that is 1 exactly if it holds."""
    return list(map(store.literal, flatten(conditions)))


def _on_arrays(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    from pbenc.model.arrays import map_array, with_labels

    return with_labels(map_array(operation, left, right), right if isinstance(left, Expression) else left)


handle_arrays(_on_arrays)
