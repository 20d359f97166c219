"""Adds slack columns to a program, so that an incomplete plan is still a solution.

Each row that the empty plan violates gets a slack column with a high price. Those are the rows of
required missions, of demands outside missions, and of decisions kept from an earlier plan.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from spacelane_service.program.build import Program
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.search.layout import NOWHERE, Layout
from spacelane_service.search.restricted.timetable import Repeat, Timetable

UNDATED = -1
"""The day given to a slack column whose row belongs to no vertex, and so has no date."""

_PENALTY = 100  # Breaking a row wholly costs this many times the dearest thing.
_ROUNDING = 1e-7


class Elastic:
    """A program with costly slack columns, in which even the empty plan is a solution.

    A vector of its values has the program's columns first, and then the slack columns.
    """

    def __init__(self, layout: Layout, timetable: Timetable) -> None:
        """Adds a slack column for each row that the empty plan violates.

        The slack column of a required mission is also added to `skips`, the list of the columns
        that leave that mission out.
        """
        milp, empty = layout.program.milp, layout.program.milp.lower.copy()
        for repeat in (repeat for repeat in timetable.repeats if not repeat.chosen(empty)):
            empty[repeat.skips] = milp.upper[repeat.skips]
        for part in layout.program.parts:  # After an upset, a repeat may have no start left.
            skips = part.schedule.skips.items()
            empty[[at for key, at in skips if not part.network.mission_repeats[key]]] = 1
        excess, rounding = milp.matrix @ empty - milp.rhs, _ROUNDING * (abs(milp.matrix) @ empty)
        self.rows = rows = np.flatnonzero(np.where(milp.equal, np.abs(excess), excess) > rounding)
        self.first_slack, ones = milp.width, np.ones(len(rows))
        self.empty = np.append(empty, ones)  # the plan that does nothing
        vertex = layout.rows.vertex[rows]
        self.days = np.where(vertex == NOWHERE, UNDATED, np.append(layout.days, 0)[vertex])
        price = _PENALTY * (_dearest(layout.program) or 1)
        owners = {c: r for r in timetable.repeats for option in r.options for c in option.columns}
        self.required: dict[int, Repeat] = {}  # the repeats that must fly, by index of slack
        for at in np.flatnonzero(
            layout.rows.is_start[rows] & (np.diff(milp.matrix.indptr)[rows] > 0)
        ).tolist():
            repeat = self.required[at] = owners[milp.matrix.indices[milp.matrix.indptr[rows[at]]]]
            repeat.skips.append(milp.width + at)
            repeat.skip_price += price
        slack = (-excess[rows], (rows, np.arange(len(rows))))
        self.milp = replace(
            milp,
            matrix=sparse.hstack(
                [milp.matrix, sparse.csr_array(slack, (len(excess), len(rows)))], "csr"
            ),
            lower=np.append(milp.lower, 0 * ones),
            upper=np.append(milp.upper, ones),
            integer=np.append(milp.integer, layout.rows.is_start[rows]),
            is_mass=np.append(milp.is_mass, np.zeros(len(rows), bool)),
            objective=np.append(milp.objective, price * ones),
        )

    def unmet(self, values: Floats) -> Numbers:
        """Returns the indexes, among the slack columns, of those that a plan still uses.

        A complete plan uses none.
        """
        return np.flatnonzero(values[self.first_slack :] > _ROUNDING)

    def day_of(self, at: int) -> int | None:
        """Returns the day of the requirement that slack column `at` relaxes, or None if undated.

        That is a demand's day, or a required mission's earliest start.
        """
        if at in self.required:
            return self.required[at].options[0].day
        return None if self.days[at] == UNDATED else int(self.days[at])

    def padded(self, figures: Any, filler: float) -> Any:
        """Returns a per-column array extended with the value `filler` for each slack column."""
        return np.pad(figures, (0, len(self.rows)), constant_values=filler)


def _dearest(program: Program) -> float:
    """Returns about the most that one column, or one demand's mass, adds to the objective."""
    milp = program.milp
    demands_kg = (demand.amount for part in program.parts for demand in part.campaign.demands)
    sizes = np.where(milp.is_mass, max(milp.mass_unit_kg, *demands_kg, 0), 1.0)
    # The peak of spending is one column, which any charge in its rows may raise.
    for peak in (part.peak for part in program.parts if len(part.peak)):
        rows = milp.matrix[:, peak].nonzero()[0]
        sizes[peak] = np.abs(milp.matrix[rows].data).max(initial=1)
    return float((milp.objective * sizes).max(initial=0))
