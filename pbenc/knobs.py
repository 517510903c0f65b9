"""Thresholds that can be set from outside. A layer's `tuning.py` gives the value, the range and the meaning of its own.

A threshold is a knob only if a benchmark switches it, or if the tests lower it so that small inputs take the paths of
large ones, where brute force can check them. Any other is a constant beside its use.

No value in range changes the solutions, only size and speed. The environment variable PBENC_TUNING takes
`LAYER.NAME=VALUE,...`, or `lowest` for the low end of every range. Most are read once, at import.
"""

import os


class Knob(int):
    least: int
    most: int
    meaning: str


def knob(value: int, least: int, most: int, meaning: str) -> int:
    made = Knob(value)
    made.least, made.most, made.meaning = least, most, meaning
    return made


def override(module: dict[str, object]) -> None:
    """Apply PBENC_TUNING to the globals of one layer's `tuning.py`."""
    knobs = {name: each for name, each in module.items() if isinstance(each, Knob)}
    for setting in filter(None, os.environ.get("PBENC_TUNING", "").split(",")):
        place, _, text = setting.partition("=")
        layer, _, name = place.partition(".")
        if setting == "lowest":
            module.update({name: each.least for name, each in knobs.items()})
        elif module["__name__"] != f"pbenc.{layer}.tuning":
            if not os.path.exists(os.path.join(os.path.dirname(__file__), layer, "tuning.py")):
                raise ValueError(f"PBENC_TUNING: {place!r} does not begin with a layer, as `_core.MAX_GUARD` does")
        elif name not in knobs:
            raise ValueError(f"PBENC_TUNING: {name!r} is not in {module['__file__']}")
        elif not text.isdecimal() or not knobs[name].least <= int(text) <= knobs[name].most:
            raise ValueError(f"PBENC_TUNING: {name} takes a number from {knobs[name].least} to {knobs[name].most}")
        else:
            module[name] = int(text)
