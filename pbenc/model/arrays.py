"""NumPy arrays of expressions. Products with numbers and sums cost by their non-zeros."""

import itertools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from pbenc._core.model.expressions import as_number, is_array, weighted_sum, weighted_sums
from pbenc._core.rows import as_list
from pbenc.encoder.ids import as_count
from pbenc.encoder.matrices import compress
from pbenc.model.pickling import reduced

_ZERO = weighted_sum([])
_OPERATORS: dict[Any, Callable[[Any, Any], Any]] = {
    np.less_equal: operator.le,
    np.less: operator.lt,
    np.equal: operator.eq,
    np.not_equal: operator.ne,
    np.greater_equal: operator.ge,
    np.greater: operator.gt,
    np.bitwise_and: operator.and_,
    np.bitwise_or: operator.or_,
    np.bitwise_xor: operator.xor,
}


class ExpressionArray(np.ndarray[Any, np.dtype[Any]]):
    """A NumPy array of expressions, as `Model.bool_vars` and `Model.int_vars` give.

    Comparing it gives an array of conditions, where NumPy would ask for truth values.

    >>> x = pbenc.Model().bool_vars((2, 2), name="x")
    >>> (x.sum(axis=1) <= 1).tolist()
    [1*x[0,0] + 1*x[0,1] <= 1, 1*x[1,0] + 1*x[1,1] <= 1]
    """

    __pandas_priority__ = 5000  # pandas then leaves `series <= array` to the reflected operator

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("array", self.view(np.ndarray))

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        targets, inputs = options.pop("out", None), tuple(map(_unlabelled, inputs))
        result = None
        if method == "__call__" and not options:
            if ufunc in _OPERATORS:
                result = map_array(_OPERATORS[ufunc], *inputs)
            elif ufunc is np.multiply or ufunc is np.matmul:
                result = (_scale if ufunc is np.multiply else _matrix_product)(*inputs)
        elif ufunc is np.add and method == "reduce" and options.get("where", True) is True and "initial" not in options:
            result = _sum(as_objects(inputs[0]), options.get("axis", 0), options.get("keepdims", False))
        if result is None:
            result = getattr(ufunc, method)(*map(as_objects, inputs), **options)
        if targets:
            targets[0][...] = result
            return targets[0]
        return _wrapped(result)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function is np.dot and len(args) == 2 and (product := _matrix_product(*map(_unlabelled, args))) is not None:
            return _wrapped(product)
        return _wrapped(super().__array_function__(function, types, args, options))

    def __matmul__(self, other: Any) -> Any:
        return _wrapped(_matrix_product(self, other)) if hasattr(other, "tocsr") else np.matmul(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        """A product of vectors is no array, which NumPy's own annotation would tell a type checker."""
        return np.matmul(other, self)

    def __eq__(self, other: Any) -> Any:
        return map_array(operator.eq, self, other)

    def __ne__(self, other: Any) -> Any:
        return map_array(operator.ne, self, other)


def _wrapped(result: Any) -> Any:
    if not isinstance(result, np.ndarray) or result.dtype != object:
        return result
    return result[()] if result.ndim == 0 else result.view(ExpressionArray)


def _unlabelled(operand: Any) -> Any:
    return np.asarray(operand) if is_array(operand) and not isinstance(operand, np.ndarray) else operand


def with_labels(values: Any, table: Any) -> Any:
    """With the labels of a table of pandas or xarray, if it is one. Neither is imported."""
    if hasattr(type(table), "iloc"):
        return type(table)(values, *table.axes, **({"name": table.name} if table.ndim == 1 else {}))
    return table.copy(data=values) if hasattr(type(table), "coords") else values


def as_objects(operand: Any) -> np.ndarray[Any, Any]:
    """A plain array of expressions and Python numbers. An array of floats gives their exact values."""
    operand = _unlabelled(operand)
    if isinstance(operand, np.ndarray) and operand.dtype.kind == "f":
        # A float32 prints as a shorter decimal than the Python float that equals it.
        floats = operand.ravel().tolist() if operand.dtype == np.float64 else operand.ravel()
        numbers = [as_number(number, "an entry of the array") for number in floats]
        return np.array(numbers, dtype=object).reshape(operand.shape)
    return np.asarray(operand, dtype=object)


def array_of(values: list[Any]) -> np.ndarray[Any, Any]:
    """Of int64 or float64 if that holds them all exactly, and otherwise of objects."""
    kind, most = (np.float64, 2**53) if float in map(type, values) else (np.int64, 2**63)
    fits = all(type(each) is float or (isinstance(each, int) and -most <= each < most) for each in values)
    return np.fromiter(values, kind if fits else object, len(values))


def map_array(function: Callable[..., Any], *operands: Any) -> Any:
    return _wrapped(np.frompyfunc(function, len(operands), 1)(*map(_as_operands, operands)))


def _as_operands(operand: Any) -> np.ndarray[Any, Any]:
    """A float64 stays a float, because as a bound it may stand for several values."""
    operand = _unlabelled(operand)
    return np.asarray(operand, dtype=object) if getattr(operand, "dtype", None) == np.float64 else as_objects(operand)


def _is_numeric(operand: Any) -> bool:
    return hasattr(operand, "tocsr") or (isinstance(operand, np.ndarray) and operand.dtype.kind in "biuf")


def _scale(left: Any, right: Any) -> Any:
    """None unless one side is an array of numbers."""
    numbers, items = (left, right) if _is_numeric(left) else (right, left)
    if not isinstance(numbers, np.ndarray) or not _is_numeric(numbers):
        return None
    numbers, items = np.broadcast_arrays(numbers, as_objects(items))
    products, chosen = np.full(numbers.shape, _ZERO, dtype=object), numbers != 0
    products[chosen] = as_objects(numbers[chosen]) * items[chosen]
    return products


def _matrix_product(left: Any, right: Any) -> Any:
    """None unless one side is a vector or matrix of numbers, and the other one of expressions."""
    is_flipped = _is_numeric(right)
    numbers, items = (right.T, as_objects(left).T) if is_flipped else (left, as_objects(right))
    if not _is_numeric(numbers) or not 1 <= numbers.ndim <= 2 or not 1 <= items.ndim <= 2:
        return None
    entries = compress(numbers.reshape(1, -1) if numbers.ndim == 1 else numbers, "the matrix", as_number)
    if entries.width != len(items):
        raise ValueError(f"matrices of shapes {np.shape(left)} and {np.shape(right)} cannot be multiplied")
    columns = [items] if items.ndim == 1 else items.T
    product = np.empty((len(entries.ends) - 1, len(columns)), dtype=object)
    for index, column in enumerate(columns):
        product[:, index] = weighted_sums(entries.ends, entries.columns, entries.values, column.tolist())
    product = product.reshape(numbers.shape[:-1] + items.shape[1:])
    return product.T if is_flipped else product


def _sum(items: np.ndarray[Any, Any], axis: Any, keeps_axes: bool) -> Any:
    axes = list(range(items.ndim)) if axis is None else np.atleast_1d(axis).tolist()
    moved = np.moveaxis(items, axes, range(-len(axes), 0))
    sums = np.empty(moved.shape[: items.ndim - len(axes)], dtype=object)
    if sums.size:
        sums.reshape(-1)[:] = list(map(weighted_sum, moved.reshape(sums.size, -1).tolist()))
    return np.expand_dims(sums, tuple(axes)) if keeps_axes else sums


def new_array(shape: Any, name: str | None, make: Callable[[str | None], Any]) -> ExpressionArray:
    sizes = [as_count(size, "shape") for size in (as_list(shape, "shape") if np.iterable(shape) else [shape])]
    indices = itertools.product(*[list(map(str, range(size))) for size in sizes])
    items = (make(None if name is None else f"{name}[{','.join(index)}]") for index in indices)
    return np.fromiter(items, dtype=object).reshape(sizes).view(ExpressionArray)
