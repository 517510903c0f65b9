"""What a constraint that is no linear row must offer, and the helpers that such constraints share."""

from collections.abc import Callable, Sequence
from typing import Any

from pbenc._core.model.expressions import IntVar, Store
from pbenc._core.model.lowering import Domains, Lowering


class GlobalConstraint:
    """Over variables of a store. It is either replaced by `expand`, or else lowered by `ask` and `lower`."""

    variables: Sequence[int]
    line = 0
    effort = 10  # of `narrow`, in terms visited

    def arguments(self) -> tuple[Any, ...]:
        """Plain data from which its class makes it again."""
        raise NotImplementedError

    def holds(self, values: Sequence[int]) -> bool:
        """Under the values of `variables`. It shares nothing with the lowering, which it checks."""
        raise NotImplementedError

    def narrow(self, domains: Domains) -> None:
        """Remove values that are in no solution."""

    def expand(self, store: Store, domains: Domains) -> bool:
        """Post rows or simpler constraints that say the same, and return whether it did."""
        return False

    def ask(self, lowering: Lowering) -> None:
        lowering.want(self.variables, direct=True)

    def lower(self, lowering: Lowering) -> None:
        raise NotImplementedError


def post(store: Store, constraint: GlobalConstraint) -> None:
    constraint.line = store.line
    store.constraints.append(constraint)


def result_of(store: Store, key: tuple[Any, ...], make: Callable[[int], GlobalConstraint]) -> IntVar:
    """The variable that `make(variable)` defines. Equal keys get the same one."""
    if key not in store.made:
        store.made[key] = store.new_int().ref
        post(store, make(store.made[key]))
    return store.integer(store.made[key])


def only_when(store: Store, operand: Any, conditions: Sequence[int], otherwise: int) -> Any:
    """The operand if all conditions hold, and else a constant at which a function is defined."""
    if not conditions:
        return operand
    var = store.variable(operand)
    key = ("when", var, otherwise, *conditions)
    return result_of(store, key, lambda result: Choice(var, conditions, otherwise, result))


class Choice(GlobalConstraint):
    def __init__(self, operand: int, conditions: Sequence[int], otherwise: int, result: int) -> None:
        self.variables = [result, operand, *map(abs, conditions)]
        self._conditions, self._otherwise = conditions, otherwise

    def arguments(self) -> tuple[Any, ...]:
        return self.variables[1], self._conditions, self._otherwise, self.variables[0]

    def holds(self, values: Sequence[int]) -> bool:
        result, operand, *flags = values
        is_on = all(flag == (ref > 0) for ref, flag in zip(self._conditions, flags, strict=True))
        return result == (operand if is_on else self._otherwise)

    def narrow(self, domains: Domains) -> None:
        (result, operand), otherwise = self.variables[:2], self._otherwise
        domains.restrict(result, min(domains.low(operand), otherwise), max(domains.high(operand), otherwise))

    def expand(self, store: Store, domains: Domains) -> bool:
        result, operand = map(store.integer, self.variables[:2])
        store.post(result == operand, self._conditions)
        for ref in self._conditions:
            store.post(result == self._otherwise, [-ref])
        return True
