"""Takuzu: fill a grid with 0 and 1 so that each line is half ones, has no three alike in a row, and is unique.

The puzzle below was generated with pbenc.
"""

from itertools import combinations, islice

import pbenc

PUZZLE = """
....0..0.0...1
.1..0.........
0.....1.0..0..
..0.1..0.01.10
1......11....1
..1....00..1.1
.0...10110...0
.....00..1...1
...0.1....00.0
1.....0......0
10.....1.1.1..
..............
11..0..110....
.0....1.....00
"""


def solutions(puzzle):
    clues = puzzle.split()
    n = len(clues)
    m = pbenc.Model()
    x = m.bool_vars((n, n))
    for lines in (x, x.T):
        triples = lines[:, :-2] + lines[:, 1:-1] + lines[:, 2:]
        m.add([lines.sum(axis=1) == n // 2, triples >= 1, triples <= 2])
        for first, second in combinations(lines, 2):
            m.add(sum(map(m.xor, first, second)) >= 1)
    m.add(x[i, j] == int(clue) for i, row in enumerate(clues) for j, clue in enumerate(row) if clue != ".")
    return m.solutions(x)


if __name__ == "__main__":
    grid, *others = islice(solutions(PUZZLE), 2)
    print("\n".join(" ".join(map(str, row)) for row in grid))
    print("The solution is not unique." if others else "The solution is unique.")
