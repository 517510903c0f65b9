"""What a constraint means, in the plainest terms."""

import itertools
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from pbenc.errors import InvalidConstraintError
from pbenc.limits import decimal_text

COMPARATORS: dict[str, Callable[[int, int], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "!=": operator.ne,
    "=": operator.eq,
}


@dataclass(frozen=True, repr=False)
class Constraint:
    """A constraint with its groups, chains and conditions. The fields are arguments of `pbenc.encode`.

    Args:
        lits, weights, op, bound: The constraint `sum(weights * lits) op bound`.
        at_most_one, exactly_one: Groups of literals, which always hold.
        when: Literals. The constraint need only hold if all of them are true.
        iff: A literal that is true exactly if the constraint holds.
        chains: Lists of literals in which each implies the one before it.

    Raises:
        InvalidConstraintError: The comparator is unknown, the lengths differ, or a literal is 0.

    >>> from pbenc.testing import Constraint
    >>> Constraint([1, -2], [2, 3], "<=", 4, when=[5]).variables
    [1, 2, 5]
    """

    lits: Sequence[int]
    weights: Sequence[int]
    op: str
    bound: int
    at_most_one: Sequence[Sequence[int]] = ()
    exactly_one: Sequence[Sequence[int]] = ()
    when: Sequence[int] = ()
    iff: int | None = None
    chains: Sequence[Sequence[int]] = ()

    def __post_init__(self) -> None:
        if self.weights is None:
            object.__setattr__(self, "weights", [1] * len(self.lits))
        if self.op not in COMPARATORS:
            raise InvalidConstraintError(f"op must be one of {', '.join(COMPARATORS)}, not {self.op!r}")
        if len(self.lits) != len(self.weights):
            raise InvalidConstraintError(f"there are {len(self.lits)} literals and {len(self.weights)} weights")
        if 0 in self.variables:
            raise InvalidConstraintError("0 is not a literal")

    @property
    def variables(self) -> list[int]:
        """Every variable that it names, in rising order."""
        lists = [self.lits, self.when, *self.at_most_one, *self.exactly_one, *self.chains]
        lists.append([] if self.iff is None else [self.iff])
        return sorted({abs(int(lit)) for lits in lists for lit in lits})

    @property
    def top_id(self) -> int:
        """The highest of them. Auxiliary variables belong above it."""
        return max(self.variables, default=0)

    def arguments(self) -> dict[str, Any]:
        """Returns the fields by name, for `pbenc.encode`. `chains` is among them if there are any.

        >>> from pbenc.testing import Constraint
        >>> pbenc.encode(**Constraint([1, 2], [2, 3], "<=", 4).arguments()).tolist()
        [[-1, -2]]
        """
        names = [field.name for field in fields(self) if field.name != "chains" or self.chains]
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        values = list(self.arguments().items())
        optional = [f"{name}={_show(value)}" for name, value in values[4:] if value]
        return f"Constraint({', '.join([_show(value) for _, value in values[:4]] + optional)})"


def _show(value: Any) -> str:
    try:
        return repr(value)
    except ValueError:  # an integer too long for `repr`
        return decimal_text(value) if isinstance(value, int) else f"[{', '.join(map(_show, value))}]"


def is_true(lit: int, true_variables: set[int]) -> bool:
    return (abs(lit) in true_variables) == (lit > 0)


def total(constraint: Constraint, true_variables: set[int]) -> int:
    terms = zip(constraint.lits, constraint.weights, strict=True)
    return sum(int(weight) for lit, weight in terms if is_true(lit, true_variables))


def groups_hold(constraint: Constraint, true_variables: set[int]) -> bool:
    def count(group: Sequence[int]) -> int:
        return sum(is_true(lit, true_variables) for lit in group)

    links = (link for chain in constraint.chains for link in itertools.pairwise(chain))
    if any(is_true(later, true_variables) and not is_true(earlier, true_variables) for earlier, later in links):
        return False
    return all(count(g) <= 1 for g in constraint.at_most_one) and all(count(g) == 1 for g in constraint.exactly_one)


def evaluate(constraint: Constraint, assignment: Iterable[int]) -> bool:
    """Returns whether the `constraint` and its groups and chains hold under the `assignment`.

    The assignment lists literals, and a variable that it leaves out is false.

    Raises:
        TypeError: The assignment has truth values instead of literals.
        InvalidConstraintError: It has 0, or a variable twice.

    >>> from pbenc.testing import Constraint, evaluate
    >>> evaluate(Constraint([1, 2], [2, 3], "<=", 4), [1, -2])
    True
    """
    lits = list(assignment)
    if isinstance(assignment, dict) or any(isinstance(lit, bool) for lit in lits):
        raise TypeError("the assignment must list literals, such as [1, -2], not truth values")
    if 0 in lits or len(set(map(abs, lits))) < len(lits):
        raise InvalidConstraintError("the assignment must list non-zero literals, each variable at most once")
    true_variables = {lit for lit in lits if lit > 0}
    if not groups_hold(constraint, true_variables):
        return False
    if not all(is_true(lit, true_variables) for lit in constraint.when):
        return True
    holds = COMPARATORS[constraint.op](total(constraint, true_variables), constraint.bound)
    return holds == (constraint.iff is None or is_true(constraint.iff, true_variables))
