"""A mixed-integer linear program in kg, tied to no solver. It is always minimised."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

CONSTANT = -1
Name = tuple[object, ...]


class Linear(dict[int, float]):
    """Coefficients by column, with any constant term under CONSTANT."""

    __slots__ = ()

    def add(self, other: "Linear", factor: float = 1.0) -> "Linear":
        """Adds a multiple of another expression, in place."""
        if factor:
            for column, coefficient in other.items():
                self[column] = self.get(column, 0.0) + factor * coefficient
        return self

    def minus(self, other: "Linear", factor: float = 1.0) -> "Linear":
        return Linear(self).add(other, -factor)

    def at(self, values: Sequence[float]) -> float:
        return sum(c if column == CONSTANT else c * values[column] for column, c in self.items())

    @property
    def column(self) -> int:
        """The column of an expression that is one variable."""
        (column,) = self
        return column


def constant(value: float) -> Linear:
    return Linear({CONSTANT: value} if value else {})


def weighted(terms: Iterable[tuple[Linear, float]]) -> Linear:
    result = Linear()
    for expression, factor in terms:
        result.add(expression, factor)
    return result


def total(expressions: Iterable[Linear]) -> Linear:
    return weighted((expression, 1.0) for expression in expressions)


@dataclass(slots=True)
class Column:
    name: Name
    lower: float
    upper: float
    integer: bool
    is_mass: bool


class Row(NamedTuple):
    """terms <= limit, or terms = limit."""

    name: Name
    terms: dict[int, float]
    limit: float
    equal: bool


@dataclass
class Milp:
    mass_unit_kg: float  # the unit that keeps its masses near 1 for a solver
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    objective: Linear = field(default_factory=Linear)

    def mass(self, name: Name, upper: float = math.inf) -> Linear:
        return self._add(Column(name, 0.0, upper, integer=False, is_mass=True))

    def share(self, name: Name, upper: float = 1.0) -> Linear:
        return self._add(Column(name, 0.0, upper, integer=False, is_mass=False))

    def count(self, name: Name, upper: float = math.inf) -> Linear:
        return self._add(Column(name, 0.0, upper, integer=True, is_mass=False))

    def at_most(self, name: Name, smaller: Linear, larger: Linear) -> None:
        terms = smaller.minus(larger)
        limit = -terms.pop(CONSTANT, 0.0)
        # No variable is negative, so a row with no positive term may hold by itself.
        if limit < 0 or any(coefficient > 0 for coefficient in terms.values()):
            self.rows.append(Row(name, terms, limit, equal=False))

    def equal(self, name: Name, left: Linear, right: Linear) -> None:
        terms = left.minus(right)
        limit = -terms.pop(CONSTANT, 0.0)
        self.rows.append(Row(name, terms, limit, equal=True))

    def _add(self, column: Column) -> Linear:
        self.columns.append(column)
        return Linear({len(self.columns) - 1: 1.0})
