"""CP-SAT, which knows only integers, and so looks for the fleet schedule on a grid of masses.

The grid's masses are only near, and its bound is not one for the real program. So the masses are
solved again exactly, and the bound comes from a search over the real linear programs. That search
also gives CP-SAT a cap on the cost, and has the last word on any schedule that the grid missed.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ortools.math_opt import model_pb2, parameters_pb2

from spacelane_service.backends import glop, mathopt
from spacelane_service.backends.interface import Ending, Limits, Listener, Outcome
from spacelane_service.backends.lp_tree import LpTree
from spacelane_service.program.milp import Milp, constant

_STEP = 1e-3  # of the mass unit, or of a vehicle
_MOST_STEPS = 1e8
# A row's smallest coefficient. With more digits, CP-SAT's own linear programs overflow.
_PRECISION = 1e5
_MOST_ACTIVITY = 2.0**58
_WORK = 0.1  # in CP-SAT's deterministic seconds, each of which is several real ones


def solve_cp_sat(milp: Milp, limits: Limits, listener: Listener | None = None) -> Outcome:
    tree = LpTree(milp, limits, listener)
    outcome = tree.search(until_first=True)
    if outcome.ending is Ending.SOLVED or math.isinf(tree.cost):
        return outcome
    if outcome.bound < tree.cost:
        below = replace(limits, cutoff=tree.cost, time_s=tree.time_left_s)
        for values in _grid_solutions(milp, below):
            tree.offer(values)
    return tree.search()


def _grid_solutions(milp: Milp, limits: Limits) -> list[list[float]]:
    """All that it meets, as the best on the grid may not quite fly."""
    # Every variable needs a finite range, and the cap on the cost is what gives it one.
    capped = replace(milp, rows=list(milp.rows))
    capped.at_most(("cutoff",), milp.objective, constant(limits.cutoff))
    model = mathopt.ScaledModel(capped)
    grid, found = _Grid(model.proto, _STEP), []
    mathopt.solve(
        grid.proto,
        parameters_pb2.SOLVER_TYPE_CP_SAT,
        _parameters(limits),
        stop=limits.stop,
        on_solution=lambda values: found.append(model.real_values(grid.off_grid(values))),
    )
    return found


def _parameters(limits: Limits) -> Any:
    params = mathopt.parameters(limits)
    params.threads = limits.threads
    sat = params.cp_sat
    sat.max_deterministic_time = _WORK
    sat.mip_max_bound = 10 * _MOST_STEPS
    sat.mip_max_activity_exponent = 62
    sat.catch_sigint_signal = False
    sat.linearization_level = 2
    sat.add_lp_constraints_lazily = False
    # These are slow to settle on domains this wide.
    sat.cp_model_presolve = False
    sat.max_num_cuts = sat.cp_model_probing_level = 0
    return params


class _Grid:
    """Each row is loosened by the most that rounding to the grid can move it."""

    def __init__(self, real: Any, step: float) -> None:
        columns = real.variables
        self._steps = [1.0 if integer else step for integer in columns.integers]
        reach = glop.reach(real)
        tops = [
            min(upper, reach) / s
            for upper, s in zip(columns.upper_bounds, self._steps, strict=True)
        ]
        self._tops = [
            math.ceil(min(top, _MOST_STEPS * step / s))
            for top, s in zip(tops, self._steps, strict=True)
        ]

        self.proto = model_pb2.ModelProto()
        self.proto.variables.ids.extend(columns.ids)
        self.proto.variables.lower_bounds.extend(
            math.floor(lower / s)
            for lower, s in zip(columns.lower_bounds, self._steps, strict=True)
        )
        self.proto.variables.upper_bounds.extend(self._tops)
        self.proto.variables.integers.extend([True] * len(tops))

        costs = real.objective.linear_coefficients
        per_step = self._per_step(dict(zip(costs.ids, costs.values, strict=True)))
        self.proto.objective.offset = real.objective.offset
        self.proto.objective.linear_coefficients.ids.extend(per_step)
        self.proto.objective.linear_coefficients.values.extend(per_step.values())

        rows: dict[int, dict[int, float]] = defaultdict(dict)
        matrix, limits = real.linear_constraint_matrix, real.linear_constraints
        for row, column, value in zip(
            matrix.row_ids, matrix.column_ids, matrix.coefficients, strict=True
        ):
            rows[row][column] = value
        for row, terms in rows.items():
            self._add_row(self._per_step(terms), limits.upper_bounds[row])
            if math.isfinite(limits.lower_bounds[row]):
                negated = {column: -value for column, value in terms.items()}
                self._add_row(self._per_step(negated), -limits.lower_bounds[row])

    def off_grid(self, values: Sequence[float]) -> list[float]:
        return [value * step for value, step in zip(values, self._steps, strict=True)]

    def _per_step(self, terms: Mapping[int, float]) -> dict[int, float]:
        return {column: value * self._steps[column] for column, value in terms.items()}

    def _rounding(self, terms: Mapping[int, float]) -> float:
        return sum(abs(value) / 2 for column, value in terms.items() if self._steps[column] != 1)

    def _add_row(self, terms: Mapping[int, float], upper: float) -> None:
        """Coefficients are rounded down, which loosens the row, as no variable is negative."""
        activity = abs(upper) + sum(abs(v) * max(self._tops[j], 1) for j, v in terms.items())
        scale = min(
            _MOST_ACTIVITY / activity, _PRECISION / min(abs(value) for value in terms.values())
        )
        whole = {j: floor for j, value in terms.items() if (floor := math.floor(value * scale))}
        rows, matrix = self.proto.linear_constraints, self.proto.linear_constraint_matrix
        matrix.row_ids.extend([len(rows.ids)] * len(whole))
        matrix.column_ids.extend(whole)
        matrix.coefficients.extend(whole.values())
        rows.ids.append(len(rows.ids))
        rows.lower_bounds.append(-math.inf)
        rows.upper_bounds.append(math.ceil((upper + self._rounding(terms)) * scale))
