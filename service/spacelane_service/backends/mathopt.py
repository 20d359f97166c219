"""Hands a scaled program to OR-Tools' MathOpt solvers, through their protobuf interface.

MathOpt's Python classes would cost more time than most of these solves, and cannot parse a result
that was ended by a cutoff.
"""

import math
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import structlog
from ortools.math_opt import (
    callback_pb2,
    model_parameters_pb2,
    model_pb2,
    parameters_pb2,
    solution_pb2,
)
from ortools.math_opt import result_pb2 as results
from ortools.math_opt.core.python import solver

from spacelane_service.backends.interface import Controls, Ending, Outcome, Stop
from spacelane_service.backends.scaling import Scaled
from spacelane_service.program.milp import Floats

_log = structlog.get_logger()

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


def to_proto(model: Scaled) -> Any:
    """Returns a scaled program as a MathOpt `ModelProto`.

    It reads the arrays' own buffers, as lists of their figures would be larger than the proto.
    """
    proto = model_pb2.ModelProto()
    variables, rows, matrix = proto.variables, proto.linear_constraints, model.matrix
    variables.ids.extend(range(len(model.lower)))
    variables.lower_bounds.extend(model.lower.data)
    variables.upper_bounds.extend(model.upper.data)
    variables.integers.extend(model.integer.data)
    rows.ids.extend(range(len(model.row_upper)))
    rows.lower_bounds.extend(model.row_lower.data)
    rows.upper_bounds.extend(model.row_upper.data)
    entries = proto.linear_constraint_matrix
    entries.row_ids.extend(
        np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr)).data
    )
    entries.column_ids.extend(matrix.indices.data)
    entries.coefficients.extend(matrix.data.data)
    proto.objective.offset = model.offset
    priced = np.flatnonzero(model.costs)
    proto.objective.linear_coefficients.ids.extend(priced.data)
    proto.objective.linear_coefficients.values.extend(model.costs[priced].data)
    return proto


def logged_bound(model: Scaled, text: str) -> float:
    """Returns a bound from a solver's log in real cost units, or 0 if the text is no bound.

    The bound is lowered slightly, so that the log's rounding cannot overstate it.
    """
    try:
        bound = float(text) * model.cost_unit * (1 - 1e-6)
    except ValueError:
        return 0.0
    return bound if 0 < bound < math.inf else 0.0


def outcome(model: Scaled, result: Any, cutoff: float) -> Outcome:
    """Converts a MathOpt result to an `Outcome` in the real program's units.

    If there is no solution, the bound is the cutoff, since what lies above a cutoff is unknown and
    not infeasible.
    """
    termination = result.termination
    if has_no_solution(result):
        return Outcome(Ending.SOLVED, cutoff)
    if termination.reason not in _SOUND:
        reason = results.TerminationReasonProto.Name(termination.reason)
        _log.warning("a solver failed", reason=reason, detail=termination.detail)
        return Outcome(Ending.FAILED, 0.0)
    solved = termination.reason == results.TERMINATION_REASON_OPTIMAL
    bound = min(max(termination.objective_bounds.dual_bound * model.cost_unit, 0.0), cutoff)
    values = best_values(result)
    return Outcome(
        Ending.SOLVED if solved else Ending.STOPPED,
        bound,
        None if values is None else model.real_values(values),
    )


def has_no_solution(result: Any) -> bool:
    termination = result.termination
    return termination.reason in _NO_SOLUTION or termination.limit == results.LIMIT_CUTOFF


def best_values(result: Any) -> Floats | None:
    """Returns the values of a MathOpt result's best solution, or None if none is feasible."""
    for solution in result.solutions[:1]:
        if solution.primal_solution.feasibility_status == solution_pb2.SOLUTION_STATUS_FEASIBLE:
            return np.array(solution.primal_solution.variable_values.values)
    return None


def parameters(controls: Controls) -> Any:
    """Returns MathOpt parameters with the gap and time limit, which every MILP solver takes."""
    params = parameters_pb2.SolveParametersProto(
        relative_gap_tolerance=controls.gap, absolute_gap_tolerance=0
    )
    if math.isfinite(left_s := controls.deadline.left_s):
        params.time_limit.FromTimedelta(timedelta(seconds=max(left_s, 1e-3)))
    return params


def solve(
    model: Any,
    solver_type: Any,
    params: Any,
    *,
    stop: Stop | None = None,
    on_log: Callable[[Sequence[str]], None] | None = None,
    on_solution: Callable[[Floats], None] | None = None,
) -> Any:
    """Runs a MathOpt solver on a model proto, and returns the result proto.

    The solver releases Python's global interpreter lock, so threads solve side by side.
    """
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
            guarded(on_solution, np.array(data.primal_solution_vector.values))
        return callback_pb2.CallbackResultProto(terminate=bool(failures))

    if on_solution:
        registration.request_registration.append(callback_pb2.CALLBACK_EVENT_MIP_SOLUTION)
    try:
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
    except Exception as error:  # A solver's own error comes as one of several private classes.
        name = parameters_pb2.SolverTypeProto.Name(solver_type)
        _log.warning("a solver raised an error", solver=name, error=repr(error))
        result = results.SolveResultProto()
        result.termination.reason = results.TERMINATION_REASON_OTHER_ERROR
    if failures:
        raise failures[0]
    return result
