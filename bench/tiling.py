"""The tiling example on its largest inventory."""

import runpy
import time
from pathlib import Path


def run(options):
    example = runpy.run_path(str(Path(__file__).parent.parent / "docs" / "examples" / "tiling.py"))
    start = time.perf_counter()
    side, _ = example["largest_square"]({size: 10 - size for size in range(1, 10)})
    return {"tiling": f"Side {side}, proved largest, in {time.perf_counter() - start:.1f} s.\n"}
