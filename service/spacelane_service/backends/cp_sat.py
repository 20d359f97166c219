"""CP-SAT, which knows only integers, on a grid that is a true relaxation of the program.

Rounding any real solution to the grid gives a solution there, because each row is loosened by the
most that rounding can move it. So CP-SAT's bound, less the same allowance, holds for the real
program. Its masses are only near; the search keeps the schedule and solves them again.
"""

import math
import re
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ortools.math_opt import model_pb2, parameters_pb2

from spacelane_service.backends import glop, mathopt
from spacelane_service.backends.interface import Ending, Limits, Listener, Outcome
from spacelane_service.program.milp import Milp, constant

_STEP = 1e-5  # of the mass unit, or of a vehicle
_CAREFUL_STEP = 1e-7
_MOST_STEPS = 1e11
_MOST_ACTIVITY = 2.0**58
_CAPS = (4, 100, 1e4)  # multiples of the linear relaxation's cost
_LOGGED_BOUND = re.compile(r"next:\[([^,\]]+),")


def solve_cp_sat(milp: Milp, limits: Limits, listener: Listener | None = None) -> Outcome:
    end = time.monotonic() + limits.time_s
    relaxed = glop.solve_lp(milp, time_s=limits.time_s)
    if relaxed.values is None or relaxed.bound >= limits.cutoff:
        return Outcome(relaxed.ending, min(relaxed.bound, limits.cutoff))
    # Every variable needs a finite range, and a cap on the cost is what gives it one.
    caps = [cap for factor in _CAPS if 0 < (cap := factor * relaxed.bound) < limits.cutoff]
    bound = relaxed.bound
    for cap in [*caps, limits.cutoff]:
        capped = replace(limits, cutoff=cap, time_s=end - time.monotonic())
        outcome = _solve_below(milp, capped, listener)
        bound = max(bound, outcome.bound)
        if outcome.values is not None or outcome.ending is Ending.STOPPED:
            break
    return replace(outcome, bound=bound)


def _solve_below(milp: Milp, limits: Limits, listener: Listener | None) -> Outcome:
    capped = replace(milp, rows=list(milp.rows))
    if math.isfinite(limits.cutoff):
        capped.at_most(("cutoff",), milp.objective, constant(limits.cutoff))
    model = mathopt.ScaledModel(capped)
    grid = _Grid(model.proto, _CAREFUL_STEP if limits.careful else _STEP)

    def real_bound(bound: float) -> float:
        allowed = bound - model.real_cost(grid.allowance) if grid.is_relaxation else 0.0
        return min(max(allowed, 0.0), limits.cutoff)

    def on_log(lines: Sequence[str]) -> None:
        for match in filter(None, map(_LOGGED_BOUND.search, lines)):
            if listener:
                listener.on_bound(real_bound(model.logged_bound(match[1])))

    def on_solution(values: Sequence[float]) -> None:
        if listener:
            listener.on_values(model.real_values(grid.off_grid(values)))

    result = mathopt.solve(
        grid.proto,
        parameters_pb2.SOLVER_TYPE_CP_SAT,
        _parameters(limits),
        stop=limits.stop,
        on_log=on_log if listener else None,
        on_solution=on_solution if listener else None,
    )
    outcome = model.outcome(result, math.inf)
    values = None if outcome.values is None else grid.off_grid(outcome.values)
    return Outcome(outcome.ending, real_bound(outcome.bound), values)


def _parameters(limits: Limits) -> Any:
    params = mathopt.parameters(limits)
    params.threads = limits.threads
    sat = params.cp_sat
    sat.mip_max_bound = 10 * _MOST_STEPS
    sat.mip_max_activity_exponent = 62
    sat.linearization_level = 2
    sat.catch_sigint_signal = False
    # Presolve is slow to settle on domains this wide.
    sat.cp_model_presolve = False
    if limits.nodes:
        sat.max_deterministic_time = limits.nodes / 200
    return params


class _Grid:
    def __init__(self, real: Any, step: float) -> None:
        columns = real.variables
        self._steps = [1.0 if integer else step for integer in columns.integers]
        reach = glop.reach(real)
        tops = [
            min(upper, reach) / s
            for upper, s in zip(columns.upper_bounds, self._steps, strict=True)
        ]
        # Where a range has to be cut short, a solution may be lost and the bound is worthless.
        self.is_relaxation = max(tops, default=0) <= _MOST_STEPS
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
        self.allowance = self._rounding(per_step)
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
        scale = min(_MOST_ACTIVITY / activity, 1e8 / min(abs(value) for value in terms.values()))
        whole = {j: floor for j, value in terms.items() if (floor := math.floor(value * scale))}
        rows, matrix = self.proto.linear_constraints, self.proto.linear_constraint_matrix
        matrix.row_ids.extend([len(rows.ids)] * len(whole))
        matrix.column_ids.extend(whole)
        matrix.coefficients.extend(whole.values())
        rows.ids.append(len(rows.ids))
        rows.lower_bounds.append(-math.inf)
        rows.upper_bounds.append(math.ceil((upper + self._rounding(terms)) * scale))
