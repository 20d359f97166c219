"""GLOP, for linear programs. Its answers are vertices, exact to rounding."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ortools.math_opt import model_update_pb2, parameters_pb2, result_pb2

from spacelane_service.backends import mathopt
from spacelane_service.backends.interface import Ending, Limits, Outcome
from spacelane_service.program.milp import Linear, Milp

_BINDING = 1e-9


def solve_lp(milp: Milp, *, tie_break: Linear | None = None, time_s: float = math.inf) -> Outcome:
    """Solves with no regard for integers. Of the optima, it takes the least by tie_break."""
    model = mathopt.ScaledModel(milp)
    model.proto.variables.integers[:] = [False] * len(milp.columns)
    result = _run(model.proto, time_s)
    outcome = _exact(model.outcome(result, math.inf))
    if outcome.values is None or tie_break is None:
        return outcome
    _keep_to_optima(model.proto, result.solutions[0].dual_solution)
    model.set_objective(tie_break)
    tied: Sequence[float] | None = mathopt.best_values(_run(model.proto, time_s))
    return Outcome(
        Ending.SOLVED, outcome.bound, model.real_values(tied) if tied else outcome.values
    )


class Resolver:
    """Solves one linear program with many ranges on its columns, each time from the last basis."""

    def __init__(self, milp: Milp) -> None:
        self._milp, self._model = milp, mathopt.ScaledModel(milp)
        self._model.proto.variables.integers[:] = [False] * len(milp.columns)
        self._solve = mathopt.resolver(self._model.proto, parameters_pb2.SOLVER_TYPE_GLOP)
        self._narrowed: set[int] = set()

    def solve(self, ranges: Mapping[int, tuple[float, float]], time_s: float) -> Outcome:
        """The ranges are of counts, which are not scaled."""
        update = model_update_pb2.ModelUpdateProto()
        changes = update.variable_updates
        for j in sorted(self._narrowed.union(ranges)):
            whole = self._milp.columns[j].lower, self._milp.columns[j].upper
            ends = zip(
                (changes.lower_bounds, changes.upper_bounds), ranges.get(j, whole), strict=True
            )
            for side, value in ends:
                side.ids.append(j)
                side.values.append(value)
        self._narrowed = set(ranges)
        params = _parameters(time_s)
        params.glop.use_preprocessing = False
        return _exact(self._model.outcome(self._solve(update, params), math.inf))


def _exact(outcome: Outcome) -> Outcome:
    """A linear program that was cut short says nothing."""
    return Outcome(Ending.STOPPED, 0.0) if outcome.ending is Ending.STOPPED else outcome


def _parameters(time_s: float) -> Any:
    params = parameters_pb2.SolveParametersProto()
    params.time_limit.MergeFrom(mathopt.parameters(Limits(time_s=min(time_s, 1e7))).time_limit)
    params.glop.use_dual_simplex = True
    return params


def _run(proto: Any, time_s: float) -> Any:
    params = _parameters(time_s)
    result = mathopt.solve(proto, parameters_pb2.SOLVER_TYPE_GLOP, params)
    if result.termination.reason == result_pb2.TERMINATION_REASON_IMPRECISE:
        params.glop.use_dual_simplex = params.glop.use_preprocessing = False
        result = mathopt.solve(proto, parameters_pb2.SOLVER_TYPE_GLOP, params)
    return result


def _keep_to_optima(proto: Any, dual: Any) -> None:
    """Complementary slackness. A cap on the cost instead would leave dust in the loads."""
    columns, rows = proto.variables, proto.linear_constraints
    for index, reduced_cost in enumerate(dual.reduced_costs.values):
        if reduced_cost > _BINDING:
            columns.upper_bounds[index] = columns.lower_bounds[index]
        elif reduced_cost < -_BINDING and math.isfinite(columns.upper_bounds[index]):
            columns.lower_bounds[index] = columns.upper_bounds[index]
    for index, price in enumerate(dual.dual_values.values):
        if abs(price) > _BINDING:
            rows.lower_bounds[index] = rows.upper_bounds[index]


def reach(proto: Any) -> float:
    """A number that no variable of a scaled model can exceed; infinite if there is none."""
    model = type(proto)()
    model.CopyFrom(proto)
    columns = model.variables
    columns.integers[:] = [False] * len(columns.ids)
    unbounded = [j for j, upper in enumerate(columns.upper_bounds) if math.isinf(upper)]
    model.objective.Clear()
    model.objective.maximize = True
    model.objective.linear_coefficients.ids.extend(unbounded)
    model.objective.linear_coefficients.values.extend([1.0] * len(unbounded))
    termination = _run(model, math.inf).termination
    if termination.reason != result_pb2.TERMINATION_REASON_OPTIMAL:
        return math.inf
    most = float(termination.objective_bounds.primal_bound) * (1 + 1e-6)
    return max([most, *filter(math.isfinite, columns.upper_bounds)])
