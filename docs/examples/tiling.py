"""The largest square that some of the square tiles of an inventory fill exactly.

The inventory is from Erwin Kalvelagen's post "Tiling" (2020).
"""

from collections import defaultdict
from itertools import product
from math import isqrt

import pbenc

INVENTORY = {1: 6, 2: 5, 3: 4, 4: 3, 5: 2, 6: 1}  # how many tiles there are of each size


def tile(side, inventory):
    """Tiles (size, row, column) that fill the square, or None."""
    m = pbenc.Model()
    placed, covering, area = {}, defaultdict(list), 0
    for size, count in inventory.items():
        spots = {(size, *corner): m.bool_var() for corner in product(range(side - size + 1), repeat=2)}
        for (_, row, column), spot in spots.items():
            for cell in product(range(row, row + size), range(column, column + size)):
                covering[cell].append(spot)
        used = m.int_var(0, count)
        m.add(sum(spots.values()) == used)
        placed, area = placed | spots, area + size * size * used
    m.add(sum(covering[cell]) == 1 for cell in product(range(side), repeat=2))
    m.add(area == side * side)
    result = m.solve()
    return [spot for spot, value in result[placed].items() if value] if result else None


def largest_square(inventory):
    for side in range(isqrt(sum(size * size * count for size, count in inventory.items())), 0, -1):
        if tiles := tile(side, inventory):
            return side, tiles
    return 0, []


if __name__ == "__main__":
    side, tiles = largest_square(INVENTORY)
    grid = [[0] * side for _ in range(side)]
    for number, (size, row, column) in enumerate(tiles, 1):
        for line in grid[row : row + size]:
            line[column : column + size] = [number] * size
    print("\n".join(" ".join(f"{number:2}" for number in line) for line in grid))
    print(f"The largest side is {side}.")
