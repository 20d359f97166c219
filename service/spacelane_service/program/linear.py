"""Linear expressions that stand for many arcs at once."""

from collections.abc import Iterable

import numpy as np

from spacelane_service.program.milp import Floats, Numbers

_CANCELLED = 1e-14  # What rounding leaves of a term would be taken for a true coefficient.


class Linear(dict[int, float]):
    """Coefficients by block of columns. A block has a column for each arc of a group, in order,
    and goes by the first. So a rule is written as if for one arc."""

    __slots__ = ()

    @classmethod
    def of(cls, block: Numbers) -> "Linear":
        return cls({int(block[0]): 1.0})

    def add(self, other: "Linear", factor: float = 1.0) -> "Linear":
        """Adds a multiple of another expression, in place."""
        if factor:
            for block, coefficient in other.items():
                was = self.get(block, 0.0)
                self[block] = now = was + factor * coefficient
                if abs(now) <= _CANCELLED * abs(was):
                    del self[block]
        return self

    def minus(self, other: "Linear", factor: float = 1.0) -> "Linear":
        return Linear(self).add(other, -factor)

    def times(self, factor: float) -> "Linear":
        return Linear().add(self, factor)

    def at(self, values: Floats, arcs: Numbers) -> Floats:
        """Its value on the arcs at some positions of the group."""
        return sum((c * values[block + arcs] for block, c in self.items()), np.zeros(len(arcs)))

    @property
    def block(self) -> int:
        """The first column of an expression that is one variable."""
        (first,) = self
        return first


def weighted(terms: Iterable[tuple[Linear, float]]) -> Linear:
    result = Linear()
    for expression, factor in terms:
        result.add(expression, factor)
    return result


def total(expressions: Iterable[Linear]) -> Linear:
    return weighted((expression, 1.0) for expression in expressions)
