"""Two Sudoku variants by Aad van de Wetering, which restrict the difference between neighbouring cells.

The puzzles below are not his: they were generated with pbenc.
"""

from itertools import islice

import pbenc

# The least and the greatest difference. In the second variant 1 and 9 count as 1 apart, which rules out 8.
RULES = {"at most 5 apart": (1, 5), "at least 2 apart": (2, 7)}
PUZZLES = {
    "at most 5 apart": """
        ......3..
        ....58...
        ..6......
        .........
        .........
        ..1......
        ......2..
        .........
        ..3.....8
    """,
    "at least 2 apart": """
        .........
        ......8..
        .....8.6.
        ....6....
        ........8
        .........
        .....3...
        .........
        .......8.
    """,
}


def solutions(puzzle, least, greatest):
    m = pbenc.Model()
    x = m.int_vars((9, 9), 1, 9)
    boxes = x.reshape(3, 3, 3, 3).swapaxes(1, 2).reshape(9, 9)
    for cells in [*x, *x.T, *boxes]:
        m.all_different(cells)
    for lines in (x, x.T):
        for difference in (lines[:, 1:] - lines[:, :-1]).flat:
            m.add(difference != value for value in range(-8, 9) if not least <= abs(value) <= greatest)
    m.add(cell == int(clue) for cell, clue in zip(x.flat, "".join(puzzle.split()), strict=True) if clue != ".")
    return m.solutions(x)


if __name__ == "__main__":
    for name, rule in RULES.items():
        grid, *others = islice(solutions(PUZZLES[name], *rule), 2)
        print(f"Neighbours {name}:")
        print("\n".join(" ".join(map(str, row)) for row in grid))
        print("The solution is not unique." if others else "The solution is unique.")
