"""Holds a MILP as arrays, tied to no solver, with masses in kg and an objective to minimise."""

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
    """A MILP that minimises `objective @ x` subject to `matrix @ x <= rhs` and bounds on x.

    The rows flagged in `equal` are equations. No variable and no cost is negative.
    """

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
    # The MILP for which this one's lower bounds hold. A changed copy loses this mark.
    relaxes: "Milp | None" = field(default=None, init=False)

    @property
    def width(self) -> int:
        """Returns the number of columns (variables) in the MILP."""
        return len(self.lower)

    def cost(self, values: Floats) -> float:
        """Returns the objective value of a solution, never below zero."""
        return max(float(self.objective @ values), 0.0)

    def as_relaxation_of(self, other: "Milp") -> "Milp":
        """Returns a copy, marked to say that any lower bound on it also holds for `other`."""
        marked = replace(self)
        object.__setattr__(marked, "relaxes", other.relaxes or other)
        return marked

    def fixing(self, columns: Numbers | Flags, values: ArrayLike) -> "Milp":
        """Returns a copy of the MILP with some columns fixed at the given values."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)

    def using_only(self, values: Floats) -> "Milp":
        """Returns a copy of the MILP in which each column that is 0 in `values` is fixed at 0."""
        return self.fixing((values <= 0) & (self.lower == 0), 0)

    def at_least(self, columns: Numbers, value: ArrayLike) -> "Milp":
        """Returns a copy of the MILP with the lower bounds of some columns raised to `value`.

        Unlike `fixing`, this keeps the upper bounds, and so may leave no solution.
        """
        lower = self.lower.copy()
        lower[columns] = np.maximum(lower[columns], value)
        return replace(self, lower=lower)

    def capping_cost(self, most: float) -> "Milp":
        """Returns a copy of the MILP with a row that keeps the objective at or below `most`."""
        return self.capping(self.objective, most)

    def capping(self, measure: Floats, most: float) -> "Milp":
        """Returns a copy of the MILP with the added row `measure @ x <= most`."""
        return self.with_rows(sparse.csr_array(measure[None]), np.array([most]))

    def with_rows(self, matrix: Any, rhs: Floats) -> "Milp":
        """Returns a copy of the MILP with the added rows `matrix @ x <= rhs`.

        The new rows' names refer to no arc or vertex.
        """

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
        """Returns a copy of the MILP with the upper bounds of some columns lowered to `values`."""
        upper = self.upper.copy()
        upper[columns] = np.minimum(upper[columns], values)
        return replace(self, upper=upper)
