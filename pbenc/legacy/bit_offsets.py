"""The numbering of version 0.1.0, as far as its `c var` comments leave it unsaid.

There `x.bit0` counted from 0 or from the least value that these rules left `x`. They must stay as they are.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from pbenc._core.io.fzn import IntSet, Program, Var

Interval = tuple[Any, Any]  # ints, or infinities

_HUGE = 2**512  # a bound beyond this is dropped, so that sums with infinities cannot overflow a float
_ROUNDS = 12


class _Infeasible(Exception):
    pass


def span(value: Any) -> Interval:
    return (value.low, value.high) if isinstance(value, Var) else (int(value), int(value))


def _finite(*values: Any) -> bool:
    return all(math.isfinite(end) for value in values for end in span(value))


def _size(value: Any) -> Any:
    return max(map(abs, span(value)))


def narrow(value: Any, low: Any, high: Any) -> None:
    if isinstance(value, Var):
        if abs(low) < _HUGE:
            value.low = max(value.low, low)
        if abs(high) < _HUGE:
            value.high = min(value.high, high)
        if value.low > value.high:
            raise _Infeasible
    elif not low <= value <= high:
        raise _Infeasible


def at_most(weights: Sequence[int], values: Sequence[Any], bound: int) -> None:
    terms = [(weight, value) for weight, value in zip(weights, values, strict=True) if weight]
    least = [weight * span(value)[weight < 0] for weight, value in terms]
    unbounded = least.count(-math.inf)
    slack = bound - sum(each for each in least if each != -math.inf)
    for (weight, value), own in zip(terms, least, strict=True):
        if unbounded == (own == -math.inf):
            most = (slack + (0 if unbounded else own)) // abs(weight)
            narrow(value, *((-math.inf, most) if weight > 0 else (-most, math.inf)))


def linear(op: str, weights: Sequence[int], values: Sequence[Any], bound: Any) -> None:
    weights, values = [*weights, -1], [*values, bound]
    if op != "!=":
        at_most(weights, values, -1 if op == "<" else 0)
    if op == "==":
        at_most([-weight for weight in weights], values, 0)


def times(a: Any, b: Any, c: Any) -> None:
    if _finite(a, b):
        corners = [x * y for x in span(a) for y in span(b)]
        narrow(c, min(corners), max(corners))
    for factor, other in ((a, b), (b, a)):
        low, high = span(other)
        if _finite(c) and (low > 0 or high < 0 or span(c)[0] > 0 or span(c)[1] < 0 or a is b):
            most = math.isqrt(_size(c)) if a is b else _size(c) // max(1, low, -high)
            narrow(factor, -most, most)


def absolute(a: Any, b: Any) -> None:
    narrow(b, max(0, span(a)[0], -span(a)[1]), _size(a))
    narrow(a, -span(b)[1], span(b)[1])


def extreme(sign: int, result: Any, values: Sequence[Any]) -> None:
    if values:
        pick = max if sign > 0 else min
        narrow(result, pick(span(value)[0] for value in values), pick(span(value)[1] for value in values))
    for value in values:
        at_most([sign, -sign], [value, result], 0)


def quotient(a: Any, b: Any, c: Any) -> None:
    ends = [-_size(a), _size(a)]
    if _finite(a, b):
        divisors = [d for d in (*span(b), -1, 1) if d and span(b)[0] <= d <= span(b)[1]] or [1]
        ends = [abs(n) // abs(d) * (1 if (n < 0) == (d < 0) else -1) for n in span(a) for d in divisors]
    narrow(c, min(ends), max(ends))
    if _finite(b, c):
        most = (_size(c) + 1) * _size(b)
        narrow(a, -most, most)


def remainder(a: Any, b: Any, c: Any) -> None:
    most = max(_size(b) - 1, 0)
    narrow(c, max(-most, min(span(a)[0], 0)), min(most, max(span(a)[1], 0)))


def power(base: Any, exponent: Any, result: Any) -> None:
    low, high = span(exponent)
    if high <= 0:
        narrow(result, -1, 1)
    elif _finite(base, exponent) and _size(base).bit_length() * high < _HUGE.bit_length():
        most = max(_size(base), 1) ** high
        narrow(result, 0 if span(base)[0] >= 0 or (low == high and high % 2 == 0) else -most, most)
    if low > 0:
        narrow(base, -_size(result), _size(result))


def element(index: Any, options: Sequence[Any], result: Any) -> None:
    narrow(index, 1, len(options))
    low, high = span(index)
    if reachable := [span(option) for option in options[max(low, 1) - 1 : max(high, 0)]]:
        narrow(result, min(low for low, _ in reachable), max(high for _, high in reachable))


def member(value: Any, values: IntSet) -> None:
    narrow(value, *((values.domain[0], values.domain[-1]) if values.domain else (1, 0)))


def _compare(op: str) -> Callable[..., None]:
    return lambda a, b: linear(op, [1], [a], b)


_COMPARISONS = {"eq": "==", "le": "<=", "lt": "<"}
_RULES: dict[str, Callable[..., None]] = {
    **{f"{kind}_{name}": _compare(op) for kind in ("int", "bool") for name, op in _COMPARISONS.items()},
    **{f"{kind}_lin_{name}": partial(linear, op) for kind in ("int", "bool") for name, op in _COMPARISONS.items()},
    **{f"array_{kind}_element": element for kind in ("int", "var_int", "bool", "var_bool")},
    "bool2int": _compare("=="),
    "int_plus": lambda a, b, c: linear("==", [1, 1], [a, b], c),
    "int_abs": absolute,
    "int_times": times,
    "int_div": quotient,
    "int_mod": remainder,
    "int_pow": power,
    "int_pow_fixed": power,
    "int_max": lambda a, b, c: extreme(1, c, [a, b]),
    "int_min": lambda a, b, c: extreme(-1, c, [a, b]),
    "array_int_maximum": partial(extreme, 1),
    "array_int_minimum": partial(extreme, -1),
    "set_in": member,
}


def bit_offsets(program: Program) -> dict[str, int]:
    """By name. It narrows the program's variables, which are of no other use afterwards."""
    rules = [(_RULES[call.name], call.arguments) for call in program.constraints if call.name in _RULES]
    scopes = [
        [item for each in arguments for item in (each if isinstance(each, list) else [each]) if isinstance(item, Var)]
        for _, arguments in rules
    ]
    users: dict[Var, list[int]] = {}
    for index, scope in enumerate(scopes):
        for var in scope:
            users.setdefault(var, []).append(index)
    queue, is_queued, rounds = deque(range(len(rules))), [True] * len(rules), [0] * len(rules)
    while queue:
        index = queue.popleft()
        is_queued[index] = False
        rounds[index] += 1
        before = [(var.low, var.high) for var in scopes[index]]
        rule, arguments = rules[index]
        try:
            rule(*arguments)
        except _Infeasible:
            return {}
        for var, (low, high) in zip(scopes[index], before, strict=True):
            if (low, high) == (var.low, var.high):
                continue
            is_first = (low == -math.inf and var.low != low) or (high == math.inf and var.high != high)
            for user in users[var]:
                if not is_queued[user] and (is_first or rounds[user] < _ROUNDS):
                    is_queued[user] = True
                    queue.append(user)
    offsets = {}
    for var in filter(_finite, program.variables):
        values = [value for value in var.values or () if var.low <= value <= var.high] or [var.low, var.high]
        low, high = values[0], values[-1]
        offsets[var.name] = 0 if low >= 0 and high.bit_length() == (high - low).bit_length() else low
    return offsets
