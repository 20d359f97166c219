"""Hands a Milp to MathOpt, scaled, through its proto API.

MathOpt's Python classes would cost more time than most of these solves, and cannot parse a result
that was ended by a cutoff.
"""

import math
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any

from ortools.math_opt import (
    callback_pb2,
    model_parameters_pb2,
    model_pb2,
    parameters_pb2,
    solution_pb2,
)
from ortools.math_opt import result_pb2 as results
from ortools.math_opt.core.python import solver

from spacelane_service.backends.interface import Ending, Limits, Outcome, Stop
from spacelane_service.program.milp import CONSTANT, Linear, Milp

_NO_SOLUTION = (
    results.TERMINATION_REASON_INFEASIBLE,
    # No cost is negative, so no program is unbounded.
    results.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED,
)
_SOUND = (
    results.TERMINATION_REASON_OPTIMAL,
    results.TERMINATION_REASON_FEASIBLE,
    results.TERMINATION_REASON_NO_SOLUTION_FOUND,
)


class ScaledModel:
    """Masses in the program's mass unit, and costs per unit of mass near 1."""

    def __init__(self, milp: Milp) -> None:
        self.units = [milp.mass_unit_kg if column.is_mass else 1.0 for column in milp.columns]
        self._is_mass = [column.is_mass for column in milp.columns]
        self.proto = model_pb2.ModelProto()
        variables = self.proto.variables
        variables.ids.extend(range(len(milp.columns)))
        scaled = list(zip(milp.columns, self.units, strict=True))
        variables.lower_bounds.extend(column.lower / unit for column, unit in scaled)
        variables.upper_bounds.extend(column.upper / unit for column, unit in scaled)
        variables.integers.extend(column.integer for column in milp.columns)
        self._add_rows(milp)
        self.set_objective(milp.objective)

    def set_objective(self, objective: Linear) -> None:
        costs = {j: c * self.units[j] for j, c in sorted(objective.items()) if j != CONSTANT and c}
        priced = [abs(c) for j, c in costs.items() if self._is_mass[j]] or [*costs.values()] or [1]
        # A solver takes a small enough price for none, and then proves the wrong optimum.
        self._cost_unit = min(math.sqrt(max(priced) * min(priced)), 1e3 * min(priced))
        self.proto.objective.Clear()
        self.proto.objective.offset = objective.get(CONSTANT, 0.0) / self._cost_unit
        coefficients = self.proto.objective.linear_coefficients
        coefficients.ids.extend(costs)
        coefficients.values.extend(cost / self._cost_unit for cost in costs.values())

    def _add_rows(self, milp: Milp) -> None:
        units, is_mass = self.units, self._is_mass
        constant_unit = min(milp.mass_unit_kg, 1e3)  # for a row of constants, which may be counts
        row_ids: list[int] = []
        column_ids: list[int] = []
        coefficients: list[float] = []
        uppers = []
        for index, row in enumerate(milp.rows):
            columns = sorted(j for j, coefficient in row.terms.items() if coefficient)
            if any(is_mass[j] for j in columns):
                unit = milp.mass_unit_kg
            else:
                unit = max((abs(row.terms[j]) for j in columns), default=constant_unit)
            row_ids += [index] * len(columns)
            column_ids += columns
            coefficients += [row.terms[j] * units[j] / unit for j in columns]
            uppers.append(row.limit / unit)
        rows, matrix = self.proto.linear_constraints, self.proto.linear_constraint_matrix
        rows.ids.extend(range(len(uppers)))
        rows.upper_bounds.extend(uppers)
        rows.lower_bounds.extend(
            upper if row.equal else -math.inf for row, upper in zip(milp.rows, uppers, strict=True)
        )
        matrix.row_ids.extend(row_ids)
        matrix.column_ids.extend(column_ids)
        matrix.coefficients.extend(coefficients)

    def scaled_cost(self, cost: float) -> float:
        return cost / self._cost_unit

    def real_cost(self, scaled: float) -> float:
        return scaled * self._cost_unit

    def real_values(self, scaled: Sequence[float]) -> list[float]:
        return [value * unit for value, unit in zip(scaled, self.units, strict=True)]

    def logged_bound(self, text: str) -> float:
        """A bound from a log, lowered so that its rounding cannot overstate it."""
        try:
            bound = self.real_cost(float(text)) * (1 - 1e-6)
        except ValueError:
            return 0.0
        return bound if 0 < bound < math.inf else 0.0

    def outcome(self, result: Any, cutoff: float) -> Outcome:
        """Reads a MIP solver's result. What lies above a cutoff is unknown, not infeasible."""
        termination = result.termination
        if termination.reason in _NO_SOLUTION or termination.limit == results.LIMIT_CUTOFF:
            return Outcome(Ending.SOLVED, cutoff)
        if termination.reason not in _SOUND:
            return Outcome(Ending.STOPPED, 0.0)
        solved = termination.reason == results.TERMINATION_REASON_OPTIMAL
        bound = min(max(self.real_cost(termination.objective_bounds.dual_bound), 0.0), cutoff)
        values = best_values(result)
        return Outcome(
            Ending.SOLVED if solved else Ending.STOPPED,
            bound,
            None if values is None else self.real_values(values),
        )


def best_values(result: Any) -> Sequence[float] | None:
    for solution in result.solutions[:1]:
        if solution.primal_solution.feasibility_status == solution_pb2.SOLUTION_STATUS_FEASIBLE:
            return list(solution.primal_solution.variable_values.values)
    return None


def parameters(limits: Limits) -> Any:
    """The limits that every MIP solver takes in the same way."""
    params = parameters_pb2.SolveParametersProto(
        relative_gap_tolerance=limits.gap, absolute_gap_tolerance=0
    )
    if math.isfinite(limits.time_s):
        params.time_limit.FromTimedelta(timedelta(seconds=max(limits.time_s, 1e-3)))
    return params


def solve(
    model: Any,
    solver_type: int,
    params: Any,
    *,
    stop: Stop | None = None,
    on_log: Callable[[Sequence[str]], None] | None = None,
    on_solution: Callable[[Sequence[float]], None] | None = None,
) -> Any:
    """Runs a solver. It releases the GIL, so threads solve side by side."""
    registration = callback_pb2.CallbackRegistrationProto()
    failures: list[Exception] = []

    def guarded(callback: Callable[[Any], None], argument: Any) -> None:
        # An exception that reached the solver would abort the process.
        try:
            callback(argument)
        except Exception as error:
            failures.append(error)

    def on_event(data: Any) -> Any:
        if on_solution:
            guarded(on_solution, data.primal_solution_vector.values)
        return callback_pb2.CallbackResultProto(terminate=bool(failures))

    if on_solution:
        registration.request_registration.append(callback_pb2.CALLBACK_EVENT_MIP_SOLUTION)
    result = solver.solve(
        model,
        solver_type,
        parameters_pb2.SolverInitializerProto(),
        params,
        model_parameters_pb2.ModelSolveParametersProto(),
        (lambda lines: guarded(on_log, lines)) if on_log else None,
        registration,
        on_event if on_solution else None,
        stop.interrupter if stop else None,
    )
    if failures:
        raise failures[0]
    return result


def resolver(model: Any, solver_type: int) -> Callable[[Any, Any], Any]:
    """A function that applies an update to the model, and solves it with some parameters."""
    kept = solver.new(solver_type, model, parameters_pb2.SolverInitializerProto())

    def solve_again(update: Any, params: Any) -> Any:
        kept.update(update)
        no_hints = model_parameters_pb2.ModelSolveParametersProto()
        return kept.solve(
            params, no_hints, None, callback_pb2.CallbackRegistrationProto(), None, None
        )

    return solve_again
