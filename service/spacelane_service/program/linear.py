"""Defines linear expressions that stand for every arc of a group at once."""

from collections.abc import Iterable

import numpy as np

from spacelane_service.program.milp import Floats, Numbers

_CANCELLED = 1e-14  # What rounding leaves of a term would be taken for a true coefficient.


class Linear(dict[int, float]):
    """A linear expression for every arc of a group, as a coefficient for each block of columns.

    A block has one column for each arc of the group, in order, and its key is its first column. So
    a rule is written as if for one arc.
    """

    __slots__ = ()

    @classmethod
    def of(cls, block: Numbers) -> "Linear":
        """Returns the expression that is one block of consecutive columns, with coefficient 1."""
        return cls({int(block[0]): 1.0})

    def add(self, other: "Linear", factor: float = 1.0) -> "Linear":
        """Adds a multiple of another expression in place, and returns this expression."""
        if factor:
            for block, coefficient in other.items():
                was = self.get(block, 0.0)
                self[block] = now = was + factor * coefficient
                if abs(now) <= _CANCELLED * abs(was):
                    del self[block]
        return self

    def minus(self, other: "Linear", factor: float = 1.0) -> "Linear":
        """Returns a new expression: this expression less `factor` times another."""
        return Linear(self).add(other, -factor)

    def times(self, factor: float) -> "Linear":
        """Returns a new expression: this expression multiplied by a factor."""
        return Linear().add(self, factor)

    def at(self, values: Floats, arcs: Numbers) -> Floats:
        """Returns the expression's value in a solution, for the arcs at some group positions."""
        return sum((c * values[block + arcs] for block, c in self.items()), np.zeros(len(arcs)))

    @property
    def block(self) -> int:
        """Returns the first column of an expression that consists of a single variable."""
        (first,) = self
        return first


def weighted(terms: Iterable[tuple[Linear, float]]) -> Linear:
    """Returns the sum of some linear expressions, each multiplied by its factor."""
    result = Linear()
    for expression, factor in terms:
        result.add(expression, factor)
    return result


def total(expressions: Iterable[Linear]) -> Linear:
    """Returns the sum of some linear expressions."""
    return weighted((expression, 1.0) for expression in expressions)
