"""Shikaku: cut a grid into rectangles that each hold one number, which is their area.

The puzzle is the 6 by 6 one of Erwin Kalvelagen's post "CellBlock or Shikaku puzzle" (2020).
"""

from itertools import combinations, islice, product

import numpy as np

import pbenc

PUZZLE = np.array(
    [
        [2, 0, 0, 0, 0, 3],
        [0, 0, 0, 6, 3, 0],
        [0, 5, 0, 0, 0, 0],
        [3, 0, 2, 0, 2, 0],
        [0, 0, 0, 0, 4, 0],
        [0, 0, 4, 0, 0, 2],
    ]
)


def candidates(clues):
    spans = [[slice(*ends) for ends in combinations(range(size + 1), 2)] for size in clues.shape]
    return [box for box in product(*spans) if np.count_nonzero(clues[box]) == 1 and clues[box].sum() == clues[box].size]


def solutions(clues):
    boxes = candidates(clues)
    m = pbenc.Model()
    chosen = m.bool_vars(len(boxes))
    cover = np.zeros((*clues.shape, len(boxes)), dtype=int)
    for index, box in enumerate(boxes):
        cover[(*box, index)] = 1
    m.add((cover * chosen).sum(axis=2) == 1)
    for values in m.solutions(chosen):
        yield [box for box, value in zip(boxes, values, strict=True) if value]


if __name__ == "__main__":
    boxes, *others = islice(solutions(PUZZLE), 2)
    grid = np.zeros_like(PUZZLE)
    for number, box in enumerate(boxes, 1):
        grid[box] = number
    print("\n".join(" ".join(f"{number:2}" for number in row) for row in grid))
    print(f"{len(boxes)} of {len(candidates(PUZZLE))} candidate rectangles.")
    print("The solution is not unique." if others else "The solution is unique.")
