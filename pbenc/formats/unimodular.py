"""A sufficient test that a matrix of 0, 1 and -1 is totally unimodular.

Repeated rows, and rows and columns with one entry, make no difference, so they go first. Each connected block of the
rest, or its transpose, must pass the test of Heller and Tompkins (1956): a row has two entries, and the columns can be
negated so that they are opposite. Those are the matrices of difference constraints and of network flows.
"""

from collections import defaultdict

Lines = dict[int, dict[int, int]]  # rows or columns, each with its entries by the line that crosses it there


def suspect_column(matrix: list[dict[int, int]]) -> int | None:
    """None if the test passes, and otherwise a column of a block that fails it."""
    rows = _distinct(dict(enumerate(matrix)))
    rows = _peeled(_distinct(_peeled(rows)))
    columns, passed = _transposed(rows), set()
    for column in sorted(columns):
        if column not in passed:
            block = _signed_block(column, columns, rows)
            if block is None and (crossing := _signed_block(min(columns[column]), rows, columns)) is not None:
                block = {each for row in crossing for each in rows[row]}
            if block is None:
                return column
            passed |= block
    return None


def _distinct(rows: Lines) -> Lines:
    """Up to their sign."""
    kept = {}
    for index, row in rows.items():
        if len(row) > 1:
            sign = row[min(row)]
            kept[frozenset((column, sign * entry) for column, entry in row.items())] = index
    return {index: dict(rows[index]) for index in kept.values()}


def _transposed(rows: Lines) -> Lines:
    columns: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for index, row in rows.items():
        for column, entry in row.items():
            columns[column][index] = entry
    return dict(columns)


def _peeled(rows: Lines) -> Lines:
    """Until every row and column has two entries or more."""
    columns = _transposed(rows)
    pending = [(columns, rows, column) for column in columns]
    while pending:
        lines, crossing, index = pending.pop()
        if index in lines and len(lines[index]) <= 1:
            for other in lines.pop(index):
                del crossing[other][index]
                pending.append((crossing, lines, other))
    return rows


def _signed_block(start: int, vertices: Lines, edges: Lines) -> set[int] | None:
    """The vertices connected to `start`, if each edge has two ends, and signs for the vertices make them opposite."""
    signs, reached = {start: 1}, [start]
    for vertex in reached:
        for edge, entry in vertices[vertex].items():
            if len(edges[edge]) != 2:
                return None
            (other,) = edges[edge].keys() - {vertex}
            wanted = -signs[vertex] * entry * edges[edge][other]
            if other not in signs:
                reached.append(other)
            if signs.setdefault(other, wanted) != wanted:
                return None
    return set(reached)
