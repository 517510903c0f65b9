"""The domain of an integer variable, as a caller may write it."""

from collections.abc import Iterable, Sequence
from typing import SupportsIndex

from pbenc._core.model.expressions import IntVar, Store
from pbenc._core.rows import as_integer, as_list
from pbenc.errors import InvalidConstraintError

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


def new_int(store: Store, domain: Domain, name: str | None) -> IntVar:
    has_gaps = not isinstance(domain, range) or domain.step > 1
    return store.new_int(domain[0], domain[-1], name, domain if has_gaps else None)
