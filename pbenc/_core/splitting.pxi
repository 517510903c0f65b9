"""Turns a written row into its inequalities. Whatever encodes, presolves, lowers or writes a row starts here.

    s < k         s <= k - 1                     s == k         s <= k  and  s >= k
    s > k         s >= k + 1                     s != k         b -> s < k  and  not b -> s > k, for a new variable b

A row with `iff` is two comparisons: its own where that literal is true, and the opposite where it is false.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from .integer cimport Integer, from_python, integer
from .rows cimport ANY_ORDER, EQUAL, GREATER, LESS, UNEQUAL, as_comparator

from collections import namedtuple

# from normalise.pxd: ABOVE, BELOW, EITHER_SIDE, Inequality

WrittenInequality = namedtuple("WrittenInequality", ["source", "negate", "bound", "truth", "side", "defines_side"])


cdef int split_row(
    size_t source, int op, Integer& bound, int32_t iff, bint parsimonious, vector[Inequality]& found
) except -1 nogil:
    """If `parsimonious`, the variable of a `!=` has one value even where the row's conditions fail."""
    found.clear()
    split_comparison(source, op, bound, iff, parsimonious, found)
    if iff:
        split_comparison(source, ANY_ORDER ^ op, bound, -iff, parsimonious, found)
    return 0


cdef int split_comparison(
    size_t source, int op, Integer& bound, int32_t truth, bint parsimonious, vector[Inequality]& found
) except -1 nogil:
    cdef size_t i, first = found.size()
    if op == EQUAL:
        add_inequality(found, LESS | EQUAL, bound, EITHER_SIDE, False)
        add_inequality(found, GREATER | EQUAL, bound, EITHER_SIDE, False)
    elif op == UNEQUAL:
        if parsimonious:
            add_inequality(found, GREATER | EQUAL, bound, ABOVE, True)
        add_inequality(found, LESS, bound, BELOW, parsimonious)
        add_inequality(found, GREATER, bound, ABOVE, False)
    else:
        add_inequality(found, op, bound, EITHER_SIDE, False)
    for i in range(first, found.size()):
        found[i].source, found[i].op, found[i].truth = source, op, truth
    return 0


cdef inline int add_inequality(
    vector[Inequality]& found, int op, Integer& bound, int side, bint defines_side
) except -1 nogil:
    found.resize(found.size() + 1)
    cdef Inequality* added = &found.back()
    added.negate, added.side, added.defines_side = op & GREATER != 0, side, defines_side
    added.bound = bound
    if not op & EQUAL:
        added.bound = bound + integer(1 if added.negate else -1)
    return 0


def inequalities_of(row, size_t source, bint parsimonious):
    """Those of a `WrittenRow`. normalise.pxd explains their fields."""
    cdef Integer bound = from_python(row.bound)
    cdef vector[Inequality] found
    cdef Inequality* each
    cdef size_t i
    cdef list written = []
    split_row(source, as_comparator(row.op), bound, row.iff or 0, parsimonious, found)
    for i in range(found.size()):
        each = &found[i]
        limit = each.bound.to_python()
        written.append(WrittenInequality(each.source, each.negate, limit, each.truth, each.side, each.defines_side))
    return written
