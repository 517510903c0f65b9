"""The example programs, against published answers and plain checks of the rules."""

import itertools
import runpy
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from support import EXAMPLES, fits_capacity

# The solutions printed in Erwin Kalvelagen's posts "Special Sudoku" and "Special Sudoku (2)" (2020).
PUBLISHED = {
    "at most 5 apart": "249675831 385149672 761238954 896314527 573862149 124597386 612483795 437951268 958726413",
    "at least 2 apart": "926417358 358269714 174835269 741692583 583174926 269358471 692583147 835741692 417926835",
}


def example(name):
    return SimpleNamespace(**runpy.run_path(str(EXAMPLES / f"{name}.py")))


@pytest.mark.parametrize(
    "name, ending",
    [
        ("project", "days."),
        ("takuzu", "is unique."),
        ("sudoku", "is unique."),
        ("shikaku", "is unique."),
        ("tiling", "side is 14."),
    ],
)
def test_each_program_prints_its_grid(capsys, name, ending):
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    output = capsys.readouterr().out
    assert output.endswith(ending + "\n") and "not unique" not in output and output.count("\n") > 6


def test_project():
    project = example("project")
    best = project.plan(project.TASKS, project.CREW)
    starts, days, workers = zip(*best.values(), strict=True)
    assert fits_capacity(starts, days, workers, project.CREW)
    for name, (modes, earlier) in project.TASKS.items():
        assert tuple(best[name][1:]) in modes and all(sum(best[other][:2]) <= best[name][0] for other in earlier)
    # With workers to spare, the longest path in the quickest modes decides.
    assert max(start + days for start, days, _ in project.plan(project.TASKS, 99).values()) == 2 + 4 + 4 + 4 + 2


def test_takuzu():
    takuzu = example("takuzu")
    (grid,) = takuzu.solutions(takuzu.PUZZLE)
    for lines in (grid, grid.T):
        words = {"".join(map(str, line)) for line in lines}
        assert len(words) == 14 and all(w.count("1") == 7 and "000" not in w and "111" not in w for w in words)

    halves = [line for line in itertools.product([0, 1], repeat=4) if sum(line) == 2]
    columns = [set(zip(*rows, strict=True)) for rows in itertools.permutations(halves, 4)]
    assert len(list(takuzu.solutions(".... " * 4))) == sum(len(each.intersection(halves)) == 4 for each in columns)


@pytest.mark.parametrize("name, other", list(itertools.permutations(PUBLISHED)))
def test_sudoku(name, other):
    sudoku = example("sudoku")
    least, greatest = sudoku.RULES[name]
    assert len(list(sudoku.solutions(PUBLISHED[name], least, greatest))) == 1
    assert not list(sudoku.solutions(PUBLISHED[other], least, greatest))
    (grid,) = sudoku.solutions(sudoku.PUZZLES[name], least, greatest)
    boxes = [grid[i : i + 3, j : j + 3].flat for i in (0, 3, 6) for j in (0, 3, 6)]
    assert all(sorted(cells) == list(range(1, 10)) for cells in [*grid, *grid.T, *boxes])
    assert all(least <= abs(step) <= greatest for axis in (0, 1) for step in np.diff(grid, axis=axis).flat)


def test_shikaku():
    shikaku = example("shikaku")
    assert len(shikaku.candidates(shikaku.PUZZLE)) == 31
    assert [len(boxes) for boxes in shikaku.solutions(shikaku.PUZZLE)] == [11]


@pytest.mark.parametrize(
    "inventory, expected", [({n: 7 - n for n in range(1, 7)}, 14), (dict.fromkeys(range(1, 10), 1), 9)]
)
def test_tiling(inventory, expected):
    side, tiles = example("tiling").largest_square(inventory)
    cells = [(row + i, column + j) for size, row, column in tiles for i in range(size) for j in range(size)]
    assert side == expected and sorted(cells) == list(itertools.product(range(side), repeat=2))
    assert Counter(size for size, _, _ in tiles) <= Counter(inventory)
