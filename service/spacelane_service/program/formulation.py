"""A program whose products of counts and sizes have been put into linear terms."""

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
    program: Program
    milp: Milp
    kept: Numbers  # the column that each of its own was, before any was defined away
    _expansion: Any  # the matrix that gives those from its own
    _designs: Callable[[Floats], dict[str, Design]]

    def program_values(self, values: Floats) -> Floats:
        """The value of each column of the program, in a solution of this milp."""
        expanded: Floats = (self._expansion @ values)[: self.program.milp.width]
        return expanded

    def designs(self, values: Floats) -> dict[str, Design]:
        """Of the types that are designed. They may lie off their sizing curves."""
        return self._designs(self._expansion @ values)

    def in_own_terms(self, coefficients: Floats) -> Floats:
        """A linear function of the program's columns, as one of this milp's."""
        converted: Floats = coefficients @ self._expansion[: len(coefficients)]
        return converted

    def of_columns(self, figures: Any, otherwise: ArrayLike) -> Any:
        """A figure for each of the program's columns, as one for each of this milp's."""
        is_old = self.kept < len(figures)
        return np.where(is_old, figures[np.where(is_old, self.kept, 0)], otherwise)


class Formulator(Builder):
    """Adds columns and rows to a milp, and replaces some of its columns by what they equal."""

    def __init__(self, base: Milp) -> None:
        super().__init__(base.mass_unit_kg, base)
        self._definitions = Entries()
        self._defined = [np.zeros(0, np.int64)]

    def define(self, columns: Numbers, terms: Terms) -> None:
        """The terms' own columns may be defined too, but not those of their terms."""
        self._defined.append(columns)
        for others, coefficients in terms:
            self._definitions.put(columns, others, coefficients)

    def formulate(
        self,
        program: Program,
        designs: Callable[[Floats], dict[str, Design]],
        dropped_rows: Flags | None = None,
    ) -> Formulation:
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
