"""Reads a dense or sparse matrix by its non-zeros. SciPy's are known by their methods, so it is never imported."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pbenc._core.rows import Rows, as_list, in_order
from pbenc.errors import InvalidConstraintError


class Compressed(NamedTuple):
    """Row i has the entries from ends[i] to ends[i + 1]."""

    ends: list[int]
    columns: list[int]
    values: list[Any]
    width: int


def compress(matrix: Any, name: str, convert: Callable[[Any, str], Any]) -> Compressed:
    """`convert` gets each entry that is no whole number, with its place."""
    import numpy as np

    if is_sparse := hasattr(matrix, "tocsr"):
        matrix = matrix.tocsr()
    else:
        # As objects, a list keeps its large integers exact.
        matrix = np.asarray(matrix) if hasattr(matrix, "__array__") else np.array(matrix, dtype=object)
    if len(matrix.shape) != 2:
        raise InvalidConstraintError(f"{name} must be a matrix with rows of equal length; its shape is {matrix.shape}")
    if is_sparse:
        ends, columns, values = matrix.indptr, matrix.indices, matrix.data[: matrix.indptr[-1]]
    else:
        rows, columns = np.nonzero(matrix != 0)
        ends, values = np.searchsorted(rows, np.arange(len(matrix) + 1)), matrix[rows, columns]
    numbers = values.tolist()
    if values.dtype.kind not in "iu":
        row = 0
        for entry, value in enumerate(numbers):
            if is_whole(value):
                numbers[entry] = int(value)
                continue
            while ends[row + 1] <= entry:
                row += 1
            # The array's own scalar, since a float32 prints as a shorter decimal than the float that equals it.
            numbers[entry] = convert(values[entry], f"{name}[{row}, {columns[entry]}]")
    return Compressed(ends.tolist(), columns.tolist(), numbers, matrix.shape[1])


def is_whole(value: Any) -> bool:
    """Beyond 2^53, a float may have been rounded."""
    return hasattr(value, "__index__") or (isinstance(value, float) and value.is_integer() and abs(value) <= 2**53)


def as_whole(value: Any, name: str) -> int:
    if is_whole(value):
        return int(value)
    if isinstance(value, float) or getattr(value, "dtype", None) in ("float16", "float32"):
        raise InvalidConstraintError(f"{name} is {value}, which is not an exact whole number")
    raise TypeError(f"{name} must be an integer, not {type(value).__name__}")


def matrix_rows(matrix: Any, lits: Any, op: Any, b: Any, when: Any, iff: Any) -> Rows:
    entries, literals = compress(matrix, "A", as_whole), as_list(in_order(lits, "lits"), "lits")
    height = len(entries.ends) - 1
    if len(literals) != entries.width:
        raise InvalidConstraintError(f"A has {entries.width} columns, and there are {len(literals)} literals")

    def by_row(given: Any, name: str, is_single: bool) -> list[Any]:
        items = [given] * height if is_single else as_list(in_order(given, name), name)
        if len(items) != height:
            raise InvalidConstraintError(f"A has {height} rows, and {name} has {len(items)} entries")
        return items

    is_number = not hasattr(b, "__iter__") or getattr(b, "ndim", None) == 0
    bounds = [as_whole(bound, f"b[{i}]") for i, bound in enumerate(by_row(b, "b", is_number))]
    ops, iffs = by_row(op, "op", isinstance(op, str)), by_row(iff, "iff", iff is None)
    rows = Rows()
    rows.append_matrix(entries.ends, entries.columns, entries.values, literals, ops, bounds, when, iffs)
    return rows
