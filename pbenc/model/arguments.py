"""The types of what a model takes."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import SupportsIndex, TypeAlias

from pbenc._core.model.expressions import Condition, Expression
from pbenc.encoder.arguments import Array

ExpressionLike: TypeAlias = Expression | SupportsIndex | float | Fraction | Decimal
Expressions: TypeAlias = ExpressionLike | Array | Iterable["Expressions"]
Conditions: TypeAlias = Condition | bool | Array | Iterable["Conditions"]
