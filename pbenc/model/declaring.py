"""The methods of `Model` that make variables."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, SupportsIndex

from pbenc._core.model.expressions import (
    BoolVar,
    Expression,
    IntVar,
    Store,
)
from pbenc._core.rows import as_integer
from pbenc.encoder.dimacs import one_line
from pbenc.errors import InvalidConstraintError
from pbenc.model.integers import Domain, as_domain, new_int

if TYPE_CHECKING:
    from pbenc.model.arrays import ExpressionArray


class _Variables(dict[str, Any]):
    """A name from a file's comments finds its variable too, and is not listed."""

    def __init__(self, named: dict[str, Any], aliases: dict[str, Any]) -> None:
        super().__init__(named)
        self._aliases = aliases

    def __missing__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(name)
        return self._aliases[one_line(name)]

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or (isinstance(name, str) and one_line(name) in self._aliases)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401


class Declaring:
    _store: Store

    @cached_property
    def _of_file(self) -> dict[str, Any]:
        """Made late, since a program may never need these objects."""
        store, count = self._store, self._store.base.variables if self._store.base else 0
        named = enumerate(zip(store.names, store.pins, strict=True))
        return {name: store.boolean(ref) for ref, (name, pin) in named if name is not None and 0 < pin <= count}

    @cached_property
    def _aliases(self) -> dict[str, Any]:
        base = self._store.base
        return {alias: self._of_file[name] for alias, name in base.aliases.items()} if base else {}

    @cached_property
    def _named(self) -> dict[str, Any]:
        """If a comment gives the name xN to another variable than N, the comments' names take the place of the ids."""
        if self._aliases.keys().isdisjoint(self._of_file):
            return dict(self._of_file)
        renamed = set(self._store.base.aliases.values())
        return {name: each for name, each in self._of_file.items() if name not in renamed} | self._aliases

    @cached_property
    def _declared(self) -> list[Expression]:
        return list(self._of_file.values())

    def _projected(self) -> list[Expression]:
        """The declared variables, but for those that a file's projection leaves out."""
        base = self._store.base
        if not base or not base.projections:
            return list(self._declared)
        shown = [self._of_file[base.names[var]] for var in base.shown]
        return shown + self._declared[len(self._of_file) :]

    @property
    def variables(self) -> dict[str, Any]:
        """The named variables. A continuous one may be an expression, and a FlatZinc output array is a list."""
        return _Variables(self._named, self._aliases)

    def bool_var(self, name: str | None = None) -> BoolVar:
        """Returns a new Boolean variable. Its `name` appears in `variables` and in written files.

        Raises:
            InvalidConstraintError: The name is taken.

        >>> ~pbenc.Model().bool_var("rush")
        ~rush
        """
        self._check_name(name)
        return self._declare(name, self._store.new_bool(name, pinned=True))  # type: ignore[no-any-return]

    def bool_vars(self, shape: SupportsIndex | Iterable[SupportsIndex], name: str | None = None) -> ExpressionArray:
        """Returns a NumPy array of new Boolean variables with this `shape`, each named `name[i,j]`.

        Raises:
            InvalidConstraintError: A name is taken, or a size is negative.

        >>> pbenc.Model().bool_vars((2, 3), name="x")[1, 2]
        x[1,2]
        """
        from pbenc.model.arrays import new_array

        self._check_name(name)
        return new_array(shape, name, self.bool_var)

    def int_var(
        self,
        domain: Iterable[SupportsIndex] | SupportsIndex,
        high: SupportsIndex | str | None = None,
        name: str | None = None,
    ) -> IntVar:
        """Returns a new integer variable.

        Args:
            domain: A `range`, or any other collection of the values. With `high`, it is the least value instead.
            high: The greatest value.
            name: It appears in `variables` and in written files.

        Raises:
            InvalidConstraintError: The domain is empty, or the name is taken.

        >>> m = pbenc.Model()
        >>> m.int_var(1, 9).high, m.int_var(range(1, 9)).high, m.int_var({2, 3, 5}).high
        (9, 8, 5)
        """
        return self._int_var(*_domain_and_name(domain, high, name))

    def int_vars(
        self,
        shape: SupportsIndex | Iterable[SupportsIndex],
        domain: Iterable[SupportsIndex] | SupportsIndex,
        high: SupportsIndex | str | None = None,
        name: str | None = None,
    ) -> ExpressionArray:
        """Returns a NumPy array of new integer variables over one domain.

        Args:
            shape: The size of the array, or of each axis.
            domain: A `range`, or any other collection of the values. With `high`, it is the least value instead.
            high: The greatest value.
            name: Each variable is named `name[i,j]`.

        Raises:
            InvalidConstraintError: The domain is empty, or a name is taken.

        >>> pbenc.Model().int_vars(3, 0, 9, name="start").sum()
        1*start[0] + 1*start[1] + 1*start[2]
        """
        from pbenc.model.arrays import new_array

        values, name = _domain_and_name(domain, high, name)
        self._check_name(name)
        return new_array(shape, name, lambda each: self._int_var(values, each))

    def _int_var(self, domain: Domain, name: str | None) -> IntVar:
        self._check_name(name)
        return self._declare(name, new_int(self._store, domain, name))  # type: ignore[no-any-return]

    def _check_name(self, name: str | None) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError(f"name must be a string, not {type(name).__name__}")
        if name in self._named or (name and self._store.base and one_line(name) in self._store.base.aliases):
            raise InvalidConstraintError(f"the model already has a variable named {name!r}")

    def _declare(self, name: str | None, variable: Expression) -> Any:
        self._declared.append(variable)
        if name is not None:
            self._named[name] = variable
        return variable


def _domain_and_name(domain: Any, high: SupportsIndex | str | None, name: str | None) -> tuple[Domain, str | None]:
    if high is None or (isinstance(high, str) and name is None):
        return as_domain(domain), name if high is None else high
    return as_domain(range(as_integer(domain, "the lower end"), as_integer(high, "the upper end") + 1)), name
