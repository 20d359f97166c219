"""Solves LPs with GLOP, and refines each answer until every row holds to a tight tolerance.

The answers are vertices, and each row's tolerance is relative to its own terms.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.math_opt import parameters_pb2, result_pb2

from spacelane_service.backends import mathopt
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls, Ending, Outcome
from spacelane_service.backends.scaling import Scaled, scale, without_solving
from spacelane_service.deadline import NEVER, Deadline
from spacelane_service.program.milp import Floats, Milp

_BINDING = 1e-9
_EXACT = 1e-9  # This is relative to each row's own terms, so a gram counts beside a kilotonne.
_NOISE = 1e-13
_REFINEMENTS = 3
_REACH = 1e7
_MANY_COLUMNS = 10_000
_LEAST_PIVOTS, _PIVOTS_A_LINE = 1000, 20  # for each row and column


def relax(milp: Milp, deadline: Deadline = NEVER) -> Outcome:
    """Solves the LP relaxation of a MILP, and returns its bound and values.

    The values hold only to the solver's tolerances.
    """
    model = _linear(milp)
    outcome = without_solving(model, math.inf) or mathopt.outcome(
        model, _run(model, deadline), math.inf
    )
    return outcome if outcome.ending is Ending.SOLVED else Outcome(outcome.ending, 0.0)


def solve_lp(milp: Milp, tie_breaks: Sequence[Floats] = ()) -> Floats | None:
    """Returns accurate optimal values for a MILP's LP relaxation, or None if none were found.

    Among the optima, it minimises each objective in `tie_breaks` in turn. HiGHS is many times
    quicker on a large program, so there only the columns that HiGHS uses are kept.
    """
    model = _linear(milp)
    if len(model.lower) > _MANY_COLUMNS:
        rough = solve_highs(replace(milp, integer=np.zeros(milp.width, bool)), Controls()).values
        if rough is not None:
            values = _solve_exactly(_linear(milp.using_only(rough)), tie_breaks)
            if values is not None:
                return values
    return _solve_exactly(model, tie_breaks)


def _solve_exactly(model: Scaled, tie_breaks: Sequence[Floats]) -> Floats | None:
    if known := without_solving(model, math.inf):
        return known.values
    result = _run(model)
    if (values := _refined(model, mathopt.best_values(result))) is None:
        return None
    for tie_break in tie_breaks:
        costs = tie_break[model.is_free] * model.units
        if not costs.any() or not result.solutions[0].HasField("dual_solution"):
            continue
        tied = replace(_keep_to_optima(model, result), costs=costs / costs.max(), offset=0.0)
        tidier = _refined(tied, mathopt.best_values(tied_result := _run(tied)))
        before = model.offset + model.costs @ values
        if tidier is not None and model.offset + model.costs @ tidier <= before * (1 + _EXACT):
            model, result, values = tied, tied_result, tidier
    return model.real_values(values)


def _linear(milp: Milp) -> Scaled:
    return scale(replace(milp, integer=np.zeros(milp.width, bool)))


def _run(model: Scaled, deadline: Deadline = NEVER) -> Any:
    proto, params = mathopt.to_proto(model), parameters_pb2.SolveParametersProto()
    params.time_limit.MergeFrom(
        mathopt.parameters(Controls(deadline=deadline.within(1e7))).time_limit
    )
    params.glop.use_dual_simplex = True
    # On figures that lie far apart it can cycle for ever.
    params.iteration_limit = _LEAST_PIVOTS + _PIVOTS_A_LINE * sum(model.matrix.shape)
    result = mathopt.solve(proto, parameters_pb2.SOLVER_TYPE_GLOP, params)
    # Its presolve can also take a program that has a solution for one that has none.
    if (
        result.termination.reason != result_pb2.TERMINATION_REASON_OPTIMAL
        and not deadline.has_passed
    ):
        params.glop.use_dual_simplex = params.glop.use_preprocessing = False
        params.glop.change_status_to_imprecise = False
        result = mathopt.solve(proto, parameters_pb2.SOLVER_TYPE_GLOP, params)
    return result


def _refined(model: Scaled, values: Floats | None) -> Floats | None:
    """Returns an LP's solution corrected until every row holds, or None if that fails.

    This is iterative refinement: the violations are magnified, and solved for as an LP of their
    own.
    """
    if values is None:
        return None
    noise = _NOISE * values.max()
    for _ in range(_REFINEMENTS + 1):
        values = np.where(values < noise, 0.0, values).clip(model.lower, model.upper)
        sums = model.matrix @ values
        allowed = _EXACT * (abs(model.matrix) @ values + np.abs(model.row_upper))
        excess = np.maximum(sums - model.row_upper, model.row_lower - sums)
        if not (is_amiss := excess > allowed).any():
            return values
        zoom = 1 / excess[is_amiss].max()
        slack = np.where(is_amiss, 0, excess.clip(0)) + allowed / 1000
        near = replace(
            model,
            row_lower=(zoom * (model.row_lower - slack - sums)).clip(-_REACH),
            row_upper=(zoom * (model.row_upper + slack - sums)).clip(max=_REACH),
            lower=(zoom * (model.lower - values)).clip(-_REACH),
            upper=(zoom * (model.upper - values)).clip(max=_REACH),
            offset=0.0,
        )
        if (step := mathopt.best_values(_run(near))) is None:
            return None
        values, noise = values + step / zoom, 1e3 * _NOISE / zoom
    return None


def _keep_to_optima(model: Scaled, result: Any) -> Scaled:
    """Returns an LP restricted to its optimal solutions, by complementary slackness.

    A cap on the cost would do so too, but would leave tiny stray masses in the loads.
    """
    dual = result.solutions[0].dual_solution
    reduced_costs, prices = np.array(dual.reduced_costs.values), np.array(dual.dual_values.values)
    at_upper = (reduced_costs < -_BINDING) & np.isfinite(model.upper)
    return replace(
        model,
        lower=np.where(at_upper, model.upper, model.lower),
        upper=np.where(reduced_costs > _BINDING, model.lower, model.upper),
        row_lower=np.where(np.abs(prices) > _BINDING, model.row_upper, model.row_lower),
    )
