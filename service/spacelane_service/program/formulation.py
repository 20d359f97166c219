"""Turns a program into a solvable MILP by making its products of count and size linear."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from spacelane_service.campaign.items import Design
from spacelane_service.program.build import Program
from spacelane_service.program.builder import Builder, Entries, Terms, chosen
from spacelane_service.program.labels import Name
from spacelane_service.program.milp import Flags, Floats, Milp, Numbers


@dataclass(frozen=True, eq=False)
class Formulation:
    """A solvable MILP for a program, with the mapping back to the program's columns."""

    program: Program
    milp: Milp
    kept: Numbers  # each column's index before the defined columns were removed
    _expansion: Any  # the matrix that turns this MILP's values into those of all the columns
    _designs: Callable[[Floats], dict[str, Design]]

    def program_values(self, values: Floats) -> Floats:
        """Returns the value of each of the program's columns, given a solution of this MILP."""
        expanded: Floats = (self._expansion @ values)[: self.program.milp.width]
        return expanded

    def designs(self, values: Floats) -> dict[str, Design]:
        """Returns the design that a solution gives each vehicle type that is not fixed.

        The designs may lie off their sizing curves.
        """
        return self._designs(self._expansion @ values)

    def in_own_terms(self, coefficients: Floats) -> Floats:
        """Converts coefficients on the original program's variables to this MILP's variables.

        The result is the same linear function, such as a cost, after any substitutions.
        """
        converted: Floats = coefficients @ self._expansion[: len(coefficients)]
        return converted

    def of_columns(self, figures: Any, otherwise: ArrayLike) -> Any:
        """Returns an array over the program's columns, rearranged for this MILP's columns.

        The columns that the formulation added get `otherwise`.
        """
        is_old = self.kept < len(figures)
        return np.where(is_old, figures[np.where(is_old, self.kept, 0)], otherwise)


class Formulator(Builder):
    """Adds columns and rows to a MILP, and replaces some columns by linear expressions."""

    def __init__(self, base: Milp) -> None:
        super().__init__(base.mass_unit_kg, base)
        self._definitions = Entries()
        self._defined = [np.zeros(0, np.int64)]

    def define(self, columns: Numbers, terms: Terms) -> None:
        """Marks columns to be replaced by the sum of some terms.

        The columns in the terms may be defined too, but definitions may not nest any deeper.
        """
        self._defined.append(columns)
        for others, coefficients in terms:
            self._definitions.put(columns, others, coefficients)

    def formulate(
        self,
        program: Program,
        designs: Callable[[Floats], dict[str, Design]],
        dropped_rows: Flags | None = None,
    ) -> Formulation:
        """Returns the finished formulation, with every defined column substituted out.

        `designs` reads the vehicle designs from the values of all the columns, defined or not.
        `dropped_rows` flags the rows of the base MILP to leave out.
        """
        whole, width = self.finish(), self.width
        is_kept = np.ones(width, bool)
        is_kept[np.concatenate(self._defined)] = False
        kept = np.flatnonzero(is_kept)
        self._definitions.put(kept, kept, 1)
        step = self._definitions.matrix(width, width)
        expansion = sparse.csr_array((step @ step)[:, kept])
        rows = np.ones(len(whole.rhs), bool)
        if dropped_rows is not None:
            rows[: len(dropped_rows)] = ~dropped_rows
        matrix = (whole.matrix if rows.all() else whole.matrix[rows]) @ expansion
        matrix.sort_indices()

        def names() -> tuple[list[Name], list[Name]]:
            column_names, row_names = whole.names()
            return chosen(column_names, is_kept), chosen(row_names, rows)

        milp = Milp(
            matrix,
            whole.rhs[rows],
            whole.equal[rows],
            whole.lower[kept],
            whole.upper[kept],
            whole.integer[kept],
            whole.is_mass[kept],
            whole.objective @ expansion,
            whole.mass_unit_kg,
            names,
        )
        return Formulation(program, milp, kept, expansion, designs)
