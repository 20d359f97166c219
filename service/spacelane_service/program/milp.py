"""A mixed-integer linear program in kg, as arrays, tied to no solver. It is always minimised."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from spacelane_service.program.labels import Name, Role

Floats = NDArray[np.float64]
Numbers = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Milp:
    """matrix @ x <= rhs, or = rhs where `equal`. No x and no cost is negative."""

    matrix: Any  # a scipy.sparse.csr_array
    rhs: Floats
    equal: Flags
    lower: Floats
    upper: Floats
    integer: Flags
    is_mass: Flags
    objective: Floats
    mass_unit_kg: float  # the unit that keeps its masses near 1 for a solver
    names: Callable[[], tuple[list[Name], list[Name]]]  # of its columns and its rows
    # The milp whose optimum this one's bounds. A changed copy bounds none until it is marked again.
    relaxes: "Milp | None" = field(default=None, init=False)

    @property
    def width(self) -> int:
        return len(self.lower)

    def cost(self, values: Floats) -> float:
        return max(float(self.objective @ values), 0.0)

    def as_relaxation_of(self, other: "Milp") -> "Milp":
        """Returns a copy whose bounds are vouched to hold for another milp."""
        marked = replace(self)
        object.__setattr__(marked, "relaxes", other.relaxes or other)
        return marked

    def fixing(self, columns: Numbers | Flags, values: ArrayLike) -> "Milp":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)

    def using_only(self, values: Floats) -> "Milp":
        """Returns a copy in which each column that some values leave at 0 must stay there."""
        return self.fixing((values <= 0) & (self.lower == 0), 0)

    def at_least(self, columns: Numbers, value: ArrayLike) -> "Milp":
        """Unlike fixing, this keeps any upper bound, and so may leave no solution."""
        lower = self.lower.copy()
        lower[columns] = np.maximum(lower[columns], value)
        return replace(self, lower=lower)

    def capping_cost(self, most: float) -> "Milp":
        return self.capping(self.objective, most)

    def capping(self, measure: Floats, most: float) -> "Milp":
        return self.with_rows(sparse.csr_array(measure[None]), np.array([most]))

    def with_rows(self, matrix: Any, rhs: Floats) -> "Milp":
        """Returns a copy with the rows matrix @ x <= rhs too, which belong to no place."""

        def names() -> tuple[list[Name], list[Name]]:
            columns, rows = self.names()
            return columns, rows + [Name("added", "", Role(), "", "")] * len(rhs)

        return replace(
            self,
            names=names,
            matrix=sparse.vstack([self.matrix, matrix], "csr"),
            rhs=np.append(self.rhs, rhs),
            equal=np.append(self.equal, np.zeros(len(rhs), bool)),
        )

    def capped(self, columns: Numbers | Flags, values: ArrayLike) -> "Milp":
        upper = self.upper.copy()
        upper[columns] = np.minimum(upper[columns], values)
        return replace(self, upper=upper)
