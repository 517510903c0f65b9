"""Integer variables: a small domain is an exactly-one group, and a large one is a binary number."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import SupportsIndex

from pbenc._core import tuning
from pbenc._core.rows import as_integer, as_list
from pbenc.errors import InvalidConstraintError
from pbenc.limits import decimal_text
from pbenc.model.builder import Builder
from pbenc.model.expressions import IntVar

Domain = Sequence[int]  # a rising range, or a rising list


def as_domain(values: Iterable[SupportsIndex]) -> Domain:
    domain: Domain
    if isinstance(values, range):
        domain = values if values.step > 0 else values[::-1]
    else:
        domain = sorted({as_integer(value, "domain", i) for i, value in enumerate(as_list(values, "domain"))})
        if domain and domain[-1] - domain[0] + 1 == len(domain):
            domain = range(domain[0], domain[-1] + 1)
    if not domain:
        raise InvalidConstraintError("the domain of an integer variable is empty")
    return domain


def domain_size(domain: Domain) -> int:
    """`len`, which fails for a range beyond the machine's word."""
    if isinstance(domain, range) and domain:
        return (domain[-1] - domain[0]) // domain.step + 1
    return len(domain)


def new_int(builder: Builder, domain: Domain, name: str | None = None, direct: bool = False) -> IntVar:
    """With `direct`, the variable has a literal for each value, however many."""
    low, high, size = domain[0], domain[-1], domain_size(domain)

    def new_lits(labels: Iterable[str]) -> list[int]:
        return [builder.new_lit(None if name is None else name + label) for label in labels]

    values, spans = None, [] if isinstance(domain, range) else runs(domain)
    if size <= 2:
        var = IntVar(
            builder, low, high, new_lits([f"={decimal_text(high)}"][: size - 1]), [high - low][: size - 1], low
        )
    elif direct or size <= tuning.MAX_DIRECT or size < tuning.VALUES_PER_RUN * len(spans):
        values = list(domain)
        var = IntVar(builder, low, high, new_lits(f"={decimal_text(value)}" for value in values), values)
        builder.problem.rows.append(var.lits, None, "==", 1)
    else:
        # Counting from 0 where that costs no bit lets the bits of different variables line up.
        step = domain.step if isinstance(domain, range) else 1
        offset = 0 if step == 1 and low >= 0 and high.bit_length() == (high - low).bit_length() else low
        bits = ((high - offset) // step).bit_length()
        weights = [step << bit for bit in range(bits)]
        var = IntVar(builder, low, high, new_lits(f".bit{bit}" for bit in range(bits)), weights, offset)
        builder.problem.rows.append(var.lits, weights, "<=", high - offset)
        if offset < low:
            builder.problem.rows.append(var.lits, weights, ">=", low)
        for (_, below), (above, _) in itertools.pairwise(spans):
            is_below = builder.new_lit()
            builder.problem.rows.append(var.lits, weights, "<=", below - offset, [is_below])
            builder.problem.rows.append(var.lits, weights, ">=", above - offset, [-is_below])
    var.name, var.values = name, values
    return var


def runs(domain: Domain) -> list[tuple[int, int]]:
    """The domain as intervals."""
    if isinstance(domain, range) and domain.step == 1:
        return [(domain[0], domain[-1])] if domain else []
    groups = (list(run) for _, run in itertools.groupby(enumerate(domain), lambda item: item[1] - item[0]))
    return [(run[0][1], run[-1][1]) for run in groups]
