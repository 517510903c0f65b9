"""NumPy arrays of expressions."""

import itertools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from pbenc._core.rows import as_list
from pbenc.encoder.ids import as_count


def _elementwise(operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def apply(self: "ExprArray", other: Any) -> Any:
        return map_array(operation, self, other)

    return apply


class ExprArray(np.ndarray[Any, np.dtype[Any]]):
    """An object array whose comparisons give arrays of constraints, where NumPy would ask for truth values."""

    __array_priority__ = 1.0
    __le__, __lt__, __eq__ = _elementwise(operator.le), _elementwise(operator.lt), _elementwise(operator.eq)
    __ge__, __gt__, __ne__ = _elementwise(operator.ge), _elementwise(operator.gt), _elementwise(operator.ne)

    __and__, __or__, __xor__ = _elementwise(operator.and_), _elementwise(operator.or_), _elementwise(operator.xor)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False, /) -> Any:
        return array[()] if array.ndim == 0 else array.view(ExprArray)


def map_array(function: Callable[..., Any], *operands: Any) -> Any:
    arrays = [np.asarray(operand, dtype=object) for operand in operands]
    result = np.frompyfunc(function, len(arrays), 1)(*arrays)
    return result.view(ExprArray) if isinstance(result, np.ndarray) else result


def new_array(shape: Any, name: str | None, make: Callable[[str | None], Any]) -> ExprArray:
    sizes = [as_count(size, "shape") for size in (as_list(shape, "shape") if np.iterable(shape) else [shape])]
    array = np.empty(sizes, dtype=object)
    for index in itertools.product(*map(range, sizes)):
        array[index] = make(None if name is None else f"{name}[{','.join(map(str, index))}]")
    return array.view(ExprArray)
