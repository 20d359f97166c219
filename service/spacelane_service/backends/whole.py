"""Solves a MILP exactly with CP-SAT, if all its columns are integer or may be taken as such."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.math_opt import parameters_pb2
from scipy import sparse

from spacelane_service.backends import mathopt
from spacelane_service.backends.interface import Controls, Ending, Listener, Outcome, Solve
from spacelane_service.backends.scaling import Scaled
from spacelane_service.program.milp import Floats, Milp, Numbers

_MOST = 1e7  # No figure may be larger, so that no sum overflows.
_ROUNDING = 1e-9
_CONFLICTS_A_NODE, _NODES_OF_A_GLANCE = 100, 3


def exact_solver(milp: Milp, choices: Sequence[Numbers]) -> Solve | None:
    """Returns a function that solves this MILP exactly with CP-SAT, or None if CP-SAT cannot.

    CP-SAT can if the MILP is sure to have an all-integer optimum. Each of `choices` has columns, in
    order of time, of which at most one is 1. They are solved for as "has been chosen by then",
    which makes the rows for missions' order and stays many times shorter.
    """
    # A cap on whole things, such as an earlier objective's, is as good when it is rounded down.
    counts_only = (abs(milp.matrix) @ ~milp.integer == 0) & ~milp.equal
    milp = replace(milp, rhs=np.where(counts_only, np.floor(milp.rhs + _ROUNDING), milp.rhs))
    if (upper := _whole_bounds(milp)) is None:
        return None
    is_free = np.ones(milp.width, bool)
    choices = [each for each in choices if len(each) > 1]
    later, earlier = (
        np.concatenate([[], *(c[s] for c in choices)]) for s in (np.s_[1:], np.s_[:-1])
    )
    later, earlier = later.astype(int), earlier.astype(int)
    steps = sparse.csr_array((np.ones(len(later)), (later, earlier)), (milp.width, milp.width))
    differences = sparse.eye_array(milp.width, format="csr") - steps
    matrix = sparse.vstack([milp.matrix @ differences, differences[later]], "csr")
    matrix.eliminate_zeros()
    matrix.sort_indices()
    model = Scaled(
        matrix,
        np.append(np.where(milp.equal, milp.rhs, -np.inf), milp.lower[later]),
        np.append(milp.rhs, upper[later]),
        _with(milp.lower, later, 0),
        _with(upper, later, 1),
        is_free,
        milp.objective @ differences,
        offset=0.0,
        cost_unit=1.0,
        is_free=is_free,
        units=np.ones(milp.width),
        settled=np.zeros(milp.width),
        is_infeasible=False,
    )

    def solve(_: Milp, controls: Controls, listener: Listener | None) -> Outcome:
        def hear(values: Floats) -> None:
            if listener:
                listener.on_values(differences @ values)

        proto, kind = mathopt.to_proto(model), parameters_pb2.SOLVER_TYPE_CP_SAT
        # What the LP proves, it mostly proves at once, so the first attempt glances at it.
        glance = replace(controls, variant=1, nodes=_NODES_OF_A_GLANCE)
        for each in (controls,) if controls.variant else (glance, controls):
            result = mathopt.solve(
                proto, kind, _parameters(each), stop=controls.stop, on_solution=hear
            )
            if (outcome := mathopt.outcome(model, result, np.inf)).ending is Ending.SOLVED:
                break
        return (
            outcome
            if outcome.values is None
            else replace(outcome, values=differences @ outcome.values)
        )

    return solve


def _whole_bounds(milp: Milp) -> Floats | None:
    """Returns finite column upper bounds for solving a MILP in integers alone, or else None.

    It returns None unless an all-integer optimum is sure to lie within them. With integer figures,
    the continuous columns are integer at every vertex if they form a network: in the rows that tie
    several of them together, each has at most one 1 and one -1.
    """
    matrix, finite = milp.matrix, milp.upper[np.isfinite(milp.upper)]
    figures = (matrix.data, milp.rhs, milp.lower, finite)
    if any((each != each.round()).any() or (np.abs(each) > _MOST).any() for each in figures):
        return None
    flows, counts = matrix[:, ~milp.integer], abs(matrix[:, milp.integer])
    tying = flows[np.diff(flows.indptr) > 1]
    is_network = all(((tying == sign).sum(axis=0) <= 1).all() for sign in (1, -1))
    if not is_network or (np.abs(flows.data) != 1).any() or (milp.lower > milp.upper).any():
        return None
    if not np.isfinite(most_counts := milp.upper[milp.integer]).all():
        return None
    # At a vertex, a flow is a sum of some rows' constants and some flows' bounds.
    constants = (np.abs(milp.rhs) + counts @ most_counts)[np.diff(flows.indptr) > 0]
    most = (
        constants.sum()
        + np.where(np.isfinite(milp.upper), milp.upper, milp.lower)[~milp.integer].sum()
    )
    upper = np.where(np.isfinite(milp.upper), milp.upper, most)
    return upper if upper.max(initial=0) <= _MOST else None


def _with(figures: Floats, at: Numbers, value: float) -> Floats:
    changed = figures.copy()
    changed[at] = value
    return changed


def _parameters(controls: Controls) -> Any:
    """Returns the CP-SAT parameters for a solve with the given controls.

    The LP relaxation is used only if `controls.variant` is odd. Schedules are proven soonest with
    no LP, and knapsacks with one.
    """
    params = mathopt.parameters(controls)
    params.threads, params.random_seed = 1, controls.variant
    params.cp_sat.catch_sigint_signal = False
    params.cp_sat.linearization_level = 2 * (controls.variant % 2)
    if controls.nodes:
        params.cp_sat.max_number_of_conflicts = _CONFLICTS_A_NODE * controls.nodes
    return params
