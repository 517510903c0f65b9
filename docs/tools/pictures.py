"""Draws the manual's pictures that hold no measurement: python docs/tools/pictures.py"""

import functools
import itertools
from pathlib import Path

from matplotlib import pyplot

import pbenc

DOCS = Path(__file__).parent.parent
GROUPS, BOUND = [{"a": 2, "b": 3, "c": 5}, {"d": 3, "e": 4, "f": 6}, {"g": 4, "h": 5, "i": 7}], 10
STAGES = {
    "Row": "2a + 3b + 4c + 7d ≤ 8\nbeside your clauses",
    "Presolve": "finds the groups\n{a, b} and {c, d}",
    "Normalise": "two parts, worth\n0, 2, 3 and 0, 4, 7",
    "Encode": "auto takes a diagram:\n(¬a ∨ ¬d)  (¬b ∨ ¬d)",  # noqa: RUF001
    "Sink": "a SAT solver,\na formula or a file",
}


def diagram_of(layers):
    """The reduced diagram's edges, as (node, weight, node). A node is a layer, and the most room that is of use."""

    @functools.cache
    def node(layer, room):
        if room < 0:
            return "false"
        sums = {sum(choice) for choice in itertools.product(*([0, *part.values()] for part in layers[layer:]))}
        if room >= max(sums):
            return "true"
        here = layer, max(total for total in sums if total <= room)
        edges.update((here, weight, node(layer + 1, room - weight)) for weight in [0, *layers[layer].values()])
        return here

    edges = set()
    node(0, BOUND)
    return sorted(edges, key=str)


def draw_diagram(axes, layers, title):
    edges = diagram_of(layers)
    nodes = sorted({start for start, _, _ in edges})
    places = {"false": (-1.5, -1), "true": (1.5, -1)}
    for layer in range(len(layers)):
        members, height = [node for node in nodes if node[0] == layer], -layer / len(layers)
        places |= {node: (at - (len(members) - 1) / 2, height) for at, node in enumerate(members)}
        axes.text(-4.8, height, ", ".join(layers[layer]), va="center", style="italic")
    for start, weight, end in edges:
        colour = "0.8" if isinstance(end, str) else "C0"
        axes.plot(*zip(places[start], places[end], strict=True), "-" if weight else ":", color=colour, linewidth=1)
    for node, place in places.items():
        label, shape = (node, "round") if isinstance(node, str) else (node[1], "circle")
        axes.text(*place, label, ha="center", va="center", size=8, bbox={"boxstyle": shape, "facecolor": "white"})
    axes.set(title=title, xlim=(-5, 4.5))
    axes.axis("off")


def diagram():
    weights = {name: weight for group in GROUPS for name, weight in group.items()}
    ids = {name: at for at, name in enumerate(weights, 1)}
    figure, both = pyplot.subplots(1, 2, figsize=(8, 4.6), layout="constrained")
    for axes, layers, words in zip(
        both, ([{name: weight} for name, weight in weights.items()], GROUPS), ("No groups", "Three groups"), strict=True
    ):
        known = {"at_most_one": [[ids[name] for name in part] for part in layers], "assume_groups": True}
        clauses = pbenc.encode(ids.values(), weights.values(), "<=", BOUND, encoding="mdd", **known)
        draw_diagram(axes, layers, f"{words}: {len(clauses)} clauses")
    figure.suptitle(" + ".join(f"{weight}{name}" for name, weight in weights.items()) + f" ≤ {BOUND}")
    figure.supxlabel("A node shows the room that is left. A dotted edge takes no literal of its layer.", size=9)
    figure.savefig(DOCS / "diagram.png", dpi=100)


def pipeline():
    figure, axes = pyplot.subplots(figsize=(8, 1.2), layout="constrained")
    box = {"boxstyle": "round,pad=0.5", "facecolor": "#e3eefa", "edgecolor": "C0"}
    for at, (stage, example) in enumerate(STAGES.items()):
        axes.text(at, 0.75, stage, ha="center", va="center", weight="bold", bbox=box)
        axes.text(at, 0.42, example, ha="center", va="top", size=9)
        if at:
            axes.annotate("", (at - 0.35, 0.75), (at - 0.65, 0.75), arrowprops={"arrowstyle": "->"})
    axes.set(xlim=(-0.5, len(STAGES) - 0.5), ylim=(0, 1))
    axes.axis("off")
    figure.savefig(DOCS / "pipeline.png", dpi=100)


if __name__ == "__main__":
    diagram()
    pipeline()
