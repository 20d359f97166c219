"""Holds an LP that can gain rows, and be solved again from its last basis."""

from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from spacelane_service.backends.highs import has_failed, loaded
from spacelane_service.backends.interface import Ending, Outcome
from spacelane_service.backends.scaling import scale
from spacelane_service.deadline import Deadline
from spacelane_service.program.milp import Floats, Milp


class GrowingLp:
    """A MILP's LP relaxation in HiGHS, which can gain rows and be solved again from its basis."""

    def __init__(self, milp: Milp) -> None:
        self._model = scale(replace(milp, integer=np.zeros(milp.width, bool)))
        self._solver = loaded(self._model, {})

    def add_rows(self, matrix: Any, rhs: Floats) -> None:
        """Adds the rows `matrix @ x <= rhs`, where x is the original MILP's columns."""
        model = self._model
        rows = sparse.csr_array(matrix[:, model.is_free] * model.units)
        starts, columns = rows.indptr.astype(np.int32), rows.indices.astype(np.int32)
        lower, upper = np.full(len(rhs), -np.inf), rhs - matrix @ model.settled
        self._solver.addRows(len(rhs), lower, upper, rows.nnz, starts, columns, rows.data)

    def solve(self, deadline: Deadline) -> Outcome:
        """Solves the LP with the rows added so far, and returns its bound and values.

        The outcome has values only if the LP was solved. It never claims that there is no solution.
        """
        model, solver = self._model, self._solver
        if model.is_infeasible or deadline.has_passed:
            return Outcome(Ending.STOPPED, 0.0)
        solver.setOptionValue("time_limit", solver.getRunTime() + deadline.left_s)
        solver.run()
        if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            return Outcome(Ending.FAILED if has_failed(solver, status) else Ending.STOPPED, 0.0)
        bound = max(solver.getInfo().objective_function_value * model.cost_unit, 0.0)
        return Outcome(
            Ending.SOLVED, bound, model.real_values(np.array(solver.getSolution().col_value))
        )
